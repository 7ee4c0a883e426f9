"""Great Expectations judges rows as ever when it is imported the quick way."""

import subprocess
import sys

PROGRAM = """
import wearline.transforms.checks.lean_import
import pandas as pd
from wearline.schemas.expectations import log_checks
from wearline.transforms.checks.suite import failing_rows

checks = log_checks(10, 20)
frame = pd.DataFrame({check.column: [15, -1, 25, None] for check in checks})
found = failing_rows(frame, checks)
print([found[position] for position in range(len(checks))])
"""


def test_each_check_finds_its_rows():
    done = subprocess.run([sys.executable, "-P", "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip() == "[[0, 1, 2], [3], [3], [1], [2], [1], [1], [2], [2], [1]]"
