"""The process of one run, which reports on its standard output, a line of JSON at a time."""

import json
import signal
import sys
from pathlib import Path

from wearline.flows.launch import launch
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.run_context import RunRequest
from wearline.schemas.errors import WearlineError


def main(root: Path) -> int:
    reports, sys.stdout = sys.stdout, sys.stderr  # what a library prints is no report

    def report(**facts: object) -> None:
        print(json.dumps(facts), file=reports, flush=True)

    def on_step(step: Step) -> None:
        report(step=step.title, share_done=(STEPS.index(step) + 1) / (len(STEPS) + 1))

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        launch(RunRequest(root), on_step)
    except (WearlineError, OSError, KeyboardInterrupt) as error:
        report(error=str(error) or "The run was stopped, and the last results stand.")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
