"""How far the plan is from the best on synthetic plants with no flaw, and what is inferred there.

python -m benchmarks.clean_plants [--plants N] [--seed N] [--keep FOLDER]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gamma

from benchmarks.plants import (
    WINDOW_HOURS,
    Plant,
    TrueLife,
    clean_log,
    published_inferences,
    published_policies,
    score,
    write_project,
)

# By failures a plant, and by whether the fleet is registered as new.
EXCESS_TARGETS_PCT = {
    **{(10, True): 6.0, (30, True): 1.6, (100, True): 0.5},
    **{(10, False): 8.0, (30, False): 2.2, (100, False): 0.5},
}
FALSE_PM_TARGETS_PCT = {10: 6.0, 30: 3.5, 100: 2.0}
_SHAPE_EDGES, _SHAPE_SHARES = (0.6, 1, 1.5, 2.5, 4.5), (0, 0.35, 0.6, 0.85, 1)
_HEADER = (
    "| First ages | Failures | Mean cost above the best plan | Target "
    "| PM on parts that do not wear out | Target | Plants with any inference |"
    "\n|---|---|---|---|---|---|---|"
)


def clean_plant(name: str, failures: int, new: bool, random: np.random.Generator) -> Plant:
    shape = float(np.interp(random.random(), _SHAPE_SHARES, _SHAPE_EDGES))
    assets = int(random.choice([5, 10, 20]))
    scale_hours = assets * WINDOW_HOURS / failures / gamma(1 + 1 / shape)
    if new:
        scale_hours = _scale_of_new_fleet(shape, failures / assets, random)
    cost_ratio = float(np.exp(random.uniform(np.log(2), np.log(30))))
    return Plant(name, TrueLife(shape, scale_hours), cost_ratio, assets, new)


def _scale_of_new_fleet(shape: float, failures_each: float, random: np.random.Generator) -> float:
    """A young fleet that wears out fails less often than once in a mean life."""
    trials = 200
    hours = random.weibull(shape, (trials, 3 * int(failures_each) + 10)).cumsum(axis=1)
    return float(WINDOW_HOURS / np.sort(hours, axis=None)[int(failures_each * trials)])


def write_clean_project(
    folder: Path, plants_each: int, seed: int
) -> dict[tuple[int, bool], list[Plant]]:
    random = np.random.default_rng(seed)
    plants = {
        (failures, new): [
            clean_plant(f"{'new' if new else 'old'} {failures} {number:04}", failures, new, random)
            for number in range(plants_each)
        ]
        for failures, new in EXCESS_TARGETS_PCT
    }
    every = [plant for each in plants.values() for plant in each]
    write_project(folder, every, [clean_log(plant, random) for plant in every])
    return plants


def _against(pct: pd.Series, target_pct: float) -> str:
    missed = " (missed)" if pct.mean() > target_pct else ""
    return f"{pct.mean():.2f}% ± {pct.sem():.2f} | {target_pct:g}%{missed}"


def report(folder: Path, plants_each: int, seed: int) -> None:
    plants = write_clean_project(folder, plants_each, seed)
    policies, inferred = published_policies(folder), set(published_inferences(folder).asset_type)
    print(f"{plants_each:,} plants in each row, seed {seed}; ± is one standard error.\n\n{_HEADER}")
    for (failures, new), each in plants.items():
        scores = score(each, policies)
        excess = _against(scores.excess_pct, EXCESS_TARGETS_PCT[failures, new])
        false_pm = _against(100 * scores.has_pm[~scores.wears], FALSE_PM_TARGETS_PCT[failures])
        cells = f"{excess} | {false_pm}"
        touched = np.mean([plant.name in inferred for plant in each])
        print(f"| {'known' if new else 'unknown'} | {failures} | {cells} | {touched:.1%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plants", type=int, default=1000, help="Plants in each row.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="A new folder to leave the project in.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        report(options.keep or Path(folder), options.plants, options.seed)


if __name__ == "__main__":
    main()
