"""How often something is inferred on synthetic plants that have no flaw at all.

python -m benchmarks.clean_inferences [--plants N] [--seed N]
"""

import argparse
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gamma

from benchmarks.plants import AS_OF, WINDOW_HOURS, Plant, TrueLife, clean_log, write_project
from wearline.flows.history import begin_run
from wearline.flows.pipeline import STEPS
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest, open_run
from wearline.flows.steps.lifetimes import settle_lifetimes

FAILURES = (10, 30, 100)
_SHAPE_EDGES, _SHAPE_SHARES = (0.6, 1, 1.5, 2.5, 4.5), (0, 0.35, 0.6, 0.85, 1)


def clean_plant(name: str, failures: int, random: np.random.Generator) -> Plant:
    shape = float(np.interp(random.random(), _SHAPE_SHARES, _SHAPE_EDGES))
    assets = int(random.choice([5, 10, 20]))
    scale_hours = assets * WINDOW_HOURS / failures / gamma(1 + 1 / shape)
    return Plant(name, TrueLife(shape, scale_hours), assets=assets, new=random.random() < 0.5)


def inferences(folder: Path) -> pd.DataFrame:
    """Run only the steps that `lifetime_inferences` needs."""
    project = Project(folder)
    project.private.mkdir(exist_ok=True)
    request = RunRequest(folder, as_of=AS_OF)
    with open_run(request, project.load_settings(), datetime.now(UTC)) as context:
        begin_run(context)
        for step in STEPS[: [each.function for each in STEPS].index(settle_lifetimes) + 1]:
            step(context)
        context.finish_checks()
        return context.frame("select distinct asset_type, inference from lifetime_inferences")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plants", type=int, default=1000, help="Plants of each size.")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    plants = [
        clean_plant(f"{failures} {number:04}", failures, random)
        for failures in FAILURES
        for number in range(options.plants)
    ]
    with tempfile.TemporaryDirectory() as folder:
        write_project(Path(folder), plants, [clean_log(plant, random) for plant in plants])
        found = inferences(Path(folder))
    print("| Failures | Plants with any inference | Inferred, in plants |\n|---|---|---|")
    for failures in FAILURES:
        own = found[found.asset_type.str.startswith(f"{failures} ")]
        counts = own.inference.value_counts().sort_index()
        inferred = ", ".join(f"`{code}` {count}" for code, count in counts.items())
        print(f"| {failures} | {own.asset_type.nunique()} of {options.plants:,} | {inferred} |")


if __name__ == "__main__":
    main()
