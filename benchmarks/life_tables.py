"""Synthetic life tables with a known life: do the bounds hold it, and is the right kind chosen?

python -m benchmarks.life_tables [--replicates N] [--seed N]
"""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import gamma

import wearline
from benchmarks.plants import TrueLife
from wearline.output import Format, print_table
from wearline.transforms.numerics.arrays import Floats

SHAPE = 2.0
TRUTH = {
    "weibull_shape{}": SHAPE,
    "weibull_scale{}_hours": 1.0,
    "b10{}_hours": (-np.log(0.9)) ** (1 / SHAPE),
    "mean_life{}_hours": gamma(1 + 1 / SHAPE),
}
LIVES = {
    "shape 0.7": TrueLife(shape=0.7),
    "shape 1": TrueLife(shape=1),
    "shape 3": TrueLife(),
    "lognormal, sigma 0.8": TrueLife(log_sigma=0.8),
    "a fifth fail early": TrueLife(early_share=0.2),
}
Design = Callable[[np.random.Generator, int, int], dict[str, Floats]]
"""From the replicates and the failures wanted in each: columns, with a row for each replicate."""


def _watched(lives: Floats, until: Floats | float) -> dict[str, Floats]:
    return {"hours": np.minimum(lives, until), "failed": lives <= until}


def _all_fail(random: np.random.Generator, replicates: int, failures: int) -> dict[str, Floats]:
    return _watched(random.weibull(SHAPE, (replicates, failures)), np.inf)


def _stopped(random: np.random.Generator, replicates: int, failures: int) -> dict[str, Floats]:
    lives = np.sort(random.weibull(SHAPE, (replicates, 3 * failures)))
    return _watched(lives, lives[:, [failures - 1]])


def _mixed_ages(random: np.random.Generator, replicates: int, failures: int) -> dict[str, Floats]:
    size = replicates, 2 * failures
    return _watched(random.weibull(SHAPE, size), random.weibull(SHAPE, size))


def _few_fail(random: np.random.Generator, replicates: int, failures: int) -> dict[str, Floats]:
    return _watched(random.weibull(SHAPE, (replicates, 10 * failures)), TRUTH["b10{}_hours"])


def _inspected(random: np.random.Generator, replicates: int, failures: int) -> dict[str, Floats]:
    lives, period = random.weibull(SHAPE, (replicates, failures)), 0.25
    before = np.floor(lives / period) * period
    return {"hours": before, "hours_upper": before + period, "failed": lives > 0}


DESIGNS: dict[str, Design] = {
    "all parts fail": _all_fail,
    "test stopped when a third have failed": _stopped,
    "half suspended, at mixed ages": _mixed_ages,
    "nine in ten still running": _few_fail,
    "found at inspections": _inspected,
}


def fit(columns: dict[str, Floats], **settings: object) -> pd.DataFrame:
    replicates, size = columns["hours"].shape
    rows = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    rows["group"] = np.repeat(np.arange(replicates), size)
    return wearline.fit_life_table(rows, settings=wearline.LifeSettings(**settings))


def held_pct(models: pd.DataFrame, name: str) -> float:
    """Among the groups with a fit. A bound that the data do not set holds any value.

    Under five failures B10 and the mean life take the failure rate as constant, and do not count.
    """
    least = 1 if name.startswith("weibull") else 5
    models = models[models.weibull_shape.notna() & (models.failures >= least)]
    lower, upper = (models[name.format(end)] for end in ("_lower", "_upper"))
    return round(100 * float((~((lower > TRUTH[name]) | (upper < TRUTH[name]))).mean()), 1)


def coverage(random: np.random.Generator, replicates: int, sizes: list[int]) -> pd.DataFrame:
    rows = []
    for design, draw in DESIGNS.items():
        for failures in sizes:
            columns = draw(random, replicates, failures)
            models = fit(columns, weibull_only=True)
            textbook = fit(columns, weibull_only=True, bounds="likelihood_ratio")
            held = [held_pct(models, name) for name in TRUTH]
            rows.append((design, failures, *held, held_pct(textbook, "weibull_shape{}")))
    names = ["shape_pct", "scale_pct", "b10_pct", "mean_life_pct", "textbook_shape_pct"]
    return pd.DataFrame(rows, columns=["design", "failures", *names])


def choices(random: np.random.Generator, replicates: int, sizes: list[int]) -> pd.DataFrame:
    """The percentage of groups that get each distribution. Every part runs until it fails."""
    shares = {}
    for name, life in LIVES.items():
        for failures in sizes:
            lives = life.draw(random, replicates * failures).reshape(replicates, failures)
            chosen = fit(_watched(lives, np.inf)).distribution
            shares[name, failures] = 100 * chosen.value_counts(normalize=True)
    table = pd.DataFrame(shares).T.fillna(0).round(1)
    return table.rename_axis(["true_life", "failures"]).reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    for table in (
        coverage(random, options.replicates, [5, 10, 30]),
        choices(random, options.replicates // 4, [15, 30, 100]),
    ):
        print_table(list(table.columns), table.itertuples(index=False), Format.table)
        print()


if __name__ == "__main__":
    main()
