import os
import subprocess
import sys


def wearline_command(*arguments, **environment):
    return subprocess.run(
        [sys.executable, "-P", "-m", "wearline", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
        check=False,
    )
