"""Scores past forecasts against what happened and against the plain forecast."""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.forecast.counts import CountForecasts
from wearline.transforms.forecast.inputs import Columns, sum_by
from wearline.transforms.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Outcomes(Columns):
    """A row for each forecast made, with what then happened."""

    cutoff: Ints
    expected: Floats
    lower: Floats
    upper: Floats
    plain: Floats
    actual: Floats
    coverage_credit: Floats


@dataclass(frozen=True)
class Score:
    """The figures of `backtest_summary`, whose contract defines them. NaN where undefined."""

    cutoffs: int
    forecasts: int
    actual_failures: int
    expected_failures: float
    plain_expected_failures: float
    mean_absolute_error: float
    plain_mean_absolute_error: float
    root_mean_squared_error: float
    plain_root_mean_squared_error: float
    skill: float
    cutoffs_won: int
    coverage: float
    adjusted_coverage: float
    riskiest_tenth_share: float
    plain_riskiest_tenth_share: float


def compare(cutoff: Ints, counts: CountForecasts, plain: Floats, actual: Floats) -> Outcomes:
    lower, upper = counts.interval()
    return Outcomes(
        cutoff, counts.mean, lower, upper, plain, actual, counts.coverage_credit(actual)
    )


def score(outcomes: Outcomes) -> Score:
    """`outcomes` must have a row."""
    actual = outcomes.actual
    error, plain_error = np.abs(outcomes.expected - actual), np.abs(outcomes.plain - actual)
    cutoffs, cutoff = np.unique(outcomes.cutoff, return_inverse=True)
    return Score(
        cutoffs=len(cutoffs),
        forecasts=len(actual),
        actual_failures=int(actual.sum()),
        expected_failures=float(outcomes.expected.sum()),
        plain_expected_failures=float(outcomes.plain.sum()),
        mean_absolute_error=float(error.mean()),
        plain_mean_absolute_error=float(plain_error.mean()),
        root_mean_squared_error=float(np.sqrt((error**2).mean())),
        plain_root_mean_squared_error=float(np.sqrt((plain_error**2).mean())),
        skill=float(1 - error.sum() / plain_error.sum()) if plain_error.any() else np.nan,
        cutoffs_won=int((sum_by(cutoff, plain_error - error, len(cutoffs)) > 1e-9).sum()),
        coverage=float(((outcomes.lower <= actual) & (actual <= outcomes.upper)).mean()),
        adjusted_coverage=float(outcomes.coverage_credit.mean()),
        riskiest_tenth_share=riskiest_tenth_share(cutoff, outcomes.expected, actual),
        plain_riskiest_tenth_share=riskiest_tenth_share(cutoff, outcomes.plain, actual),
    )


def riskiest_tenth_share(cutoff: Ints, risk: Floats, actual: Floats) -> float:
    """The share of failures on the tenth ranked riskiest at each cut-off.

    Ties share their places, and a place that the tenth ends in counts in part, so a ranking
    that knows nothing scores 0.1 with any number of assets.
    """
    caught = 0.0
    for period in np.unique(cutoff):
        rows = cutoff == period
        # Single precision, so that rounding error breaks no tie.
        _, tier, size = np.unique(
            -risk[rows].astype(np.float32), return_inverse=True, return_counts=True
        )
        inside = ((rows.sum() / 10 - (np.cumsum(size) - size)) / size).clip(0, 1)
        caught += float((inside[tier] * actual[rows]).sum())
    return caught / float(actual.sum()) if actual.any() else np.nan
