"""Runs every benchmark, or those named: `python -m benchmarks [NAME...]`."""

import subprocess
import sys
from pathlib import Path

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"
ARGUMENTS = {
    "speed": [],
    "fitting": [],
    "arrival": [],
    "databases": [],
    "nights": [],
    "coverage": [],
    "life_tables": [],
    "life_logs": [],
    "plan_regret": [],
    "clean_plants": [],
    "messy_plants": [],
    "forecasts": [],
    "workbench": [],
    "keyword_agreement": [SHARED_DATA],
    "order_texts": [SHARED_DATA],
    "corrections": [SHARED_DATA],
    "classifier": [SHARED_DATA / "narratives.csv"],
}


def main(names: list[str]) -> int:
    if unknown := set(names) - ARGUMENTS.keys():
        raise SystemExit(f"No benchmark is named {min(unknown)}. Try: {', '.join(ARGUMENTS)}.")
    status = 0
    for name in names or ARGUMENTS:
        print(f"\n== {name}", flush=True)
        if all(path.exists() for path in ARGUMENTS[name]):
            command = [sys.executable, "-m", f"benchmarks.{name}", *ARGUMENTS[name]]
            status |= subprocess.run(command, check=False).returncode
        else:
            print(f"Skipped: the public data is not in {SHARED_DATA}.")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
