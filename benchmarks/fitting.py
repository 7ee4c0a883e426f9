"""Fitting 10,000 synthetic groups of 50 lifetimes with bounds, against four libraries.

The libraries are timed on the first few groups, after a warm-up, and give Wald bounds on the two
parameters. The batched solver fits every group, with likelihood-ratio bounds on shape, scale, mean
life and B10. SurPyval and relife are not dependencies: `pip install surpyval relife` to time them.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np
import pandas as pd

import wearline
from wearline.output import Format, print_table
from wearline.transforms.life.lifetimes.life_table import life_table
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.weibull.fit import fit_weibull

LIFETIMES = 50
REPEATS = 3


def by_lifelines(hours: np.ndarray, failed: np.ndarray) -> float:
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(hours, failed)
    return float(fit.summary.loc["rho_", "coef"])


def by_reliability(hours: np.ndarray, failed: np.ndarray) -> float:
    from reliability.Fitters import Fit_Weibull_2P

    fit = Fit_Weibull_2P(
        hours[failed], hours[~failed], show_probability_plot=False, print_results=False
    )
    return float(fit.beta)


def by_surpyval(hours: np.ndarray, failed: np.ndarray) -> float:
    from surpyval import Weibull

    fit = Weibull.fit(hours, c=(~failed).astype(int))
    for parameter in ("alpha", "beta"):
        fit.param_cb(parameter)
    return float(fit.params[1])


def by_relife(hours: np.ndarray, failed: np.ndarray) -> float:
    from relife.lifetime_models import Weibull

    # The fit includes the covariance, from which Wald bounds follow at no cost.
    return float(Weibull().fit(hours, event=failed).fitting_results.optimal_params[0])


LIBRARIES = {
    "lifelines": by_lifelines,
    "reliability": by_reliability,
    "surpyval": by_surpyval,
    "relife": by_relife,
}


def seconds_for(work: Callable[[], object], repeats: int) -> tuple[float, np.ndarray]:
    """The median CPU time, and the result."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = work()
        times.append(time.process_time() - started)
    return float(np.median(times)), np.asarray(result)


def measure(groups: int, sample: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    scale = 10 ** rng.uniform(2, 4, (groups, 1))
    lives = scale * rng.weibull(rng.uniform(0.6, 4, (groups, 1)), (groups, LIFETIMES))
    limits = scale * rng.uniform(0, 2.5, lives.shape)
    hours, failed = np.minimum(lives, limits), lives < limits
    group = np.repeat(np.arange(groups), LIFETIMES)
    frame = pd.DataFrame({"hours": hours.ravel(), "failed": failed.ravel(), "group": group})

    def solver() -> np.ndarray:
        table = life_table(frame.hours, frame.failed, group=frame.group)
        return fit_weibull(table, likelihood_drop(0.95), corrected=True).shape

    solver_seconds, shapes = seconds_for(solver, REPEATS)
    whole_seconds, _ = seconds_for(lambda: wearline.fit_life_table(frame).weibull_shape, REPEATS)
    rows = [
        ("batched solver", groups, solver_seconds / groups, np.nan),
        ("wearline.fit_life_table", groups, whole_seconds / groups, np.nan),
    ]
    for name, fit in LIBRARIES.items():
        if find_spec(name) is None:
            rows.append((f"{name} (not installed)", 0, np.nan, np.nan))
            continue
        fit(hours[0], failed[0])
        seconds, theirs = seconds_for(
            lambda fit=fit: [fit(hours[at], failed[at]) for at in range(sample)], 1
        )
        difference = np.median(np.abs(theirs / shapes[:sample] - 1))
        rows.append((f"{name} {version(name)}", sample, seconds / sample, difference))
    table = pd.DataFrame(rows, columns=["fitter", "groups", "seconds", "median_shape_difference"])
    each = table.pop("seconds")
    return table.assign(
        ms_a_group=each * 1e3, times_solver=each / each[0], times_fit_life_table=each / each[1]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=10_000)
    parser.add_argument("--sample", type=int, default=40, help="groups that each library fits")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    table = measure(arguments.groups, min(arguments.sample, arguments.groups))
    print_table(list(table.columns), table.itertuples(index=False), Format.table)


if __name__ == "__main__":
    main()
