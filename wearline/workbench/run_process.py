"""The process of one run. It loads its code, and then waits for a line on its standard input.

It reports on its standard output, a line of JSON at a time.
"""

import json
import signal
import sys
from contextlib import suppress
from pathlib import Path

from wearline.flows.editing.uploads import waiting_uploads
from wearline.flows.project import Project
from wearline.flows.quick_start import quick_start
from wearline.schemas.errors import WearlineError


def run_when_asked(root: Path) -> int:
    from wearline.dbt_like_sql.catalogue import our_models
    from wearline.flows.launch import launch
    from wearline.flows.pipeline import STEPS, Step
    from wearline.flows.run_context import RunRequest
    from wearline.transforms.report.page import load_templates

    reports, sys.stdout = sys.stdout, sys.stderr  # what a library prints is no report

    def report(**facts: object) -> None:
        with suppress(OSError):  # the run is worth finishing even if the workbench has gone
            print(json.dumps(facts), file=reports, flush=True)

    def on_step(step: Step) -> None:
        report(step=step.title, share_done=(STEPS.index(step) + 1) / (len(STEPS) + 1))

    our_models()
    load_templates()
    if not sys.stdin.readline():
        return 0
    try:
        launch(RunRequest(root), on_step)
    except (WearlineError, OSError) as error:
        report(error=str(error))
        return 1
    return 0


def main(root: Path) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), quick_start(root, waiting_uploads(Project(root))):
        return run_when_asked(root)
    return 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
