"""Forecasts and their scores in plain words."""

import math
from collections.abc import Sequence

from wearline.transforms.forecast.backtest.scores import Score

ALL_SILENT = (
    "Every asset of the type has long been silent, so no forecast. If they still run, list them in "
    "the assets register."
)
PRIOR_CONTRADICTED = " The log contradicts that prior, so the forecast may be far out."
_PRIORS = {"parts_count": "the parts count", "expert_pool": "the experts' estimate"}
# Smaller differences in error are called a draw.
_DRAW = 0.02
_FEW_FORECASTS = 30
_ASSETS_NAMED = 5
_FAIR_COVERAGE = (0.85, 0.95)


def forecast_reason(
    basis: str, ages: bool, pm_interval_hours: float, half_life_hours: float, pm_goes_on: bool
) -> str:
    """What a group's forecast rests on and assumes."""
    if basis == "none":
        return "No failure and no prior, so no forecast. A parts list or experts would give one."
    if basis in _PRIORS:
        source = f"From {_PRIORS[basis]}, updated by the log."
    elif ages:
        source = "From the Weibull life and each part's age."
    else:
        source = "From the failure rate; age makes no proven difference."
    if math.isfinite(half_life_hours):
        source += (
            " The rate may be drifting, so a failure counts half after "
            f"{_round(half_life_hours / 24)} days."
        )
    if not ages:
        return f"{source} Assumes that use and maintenance stay as they are."
    if math.isfinite(pm_interval_hours):
        return f"{source} Assumes PM about every {_round(pm_interval_hours)} h, as in the log."
    why = "the log shows none that is regular" if pm_goes_on else "`pm_goes_on` is false"
    return f"{source} Assumes no PM, as {why}."


def silent_assets(asset_ids: Sequence[str]) -> str:
    named = ", ".join(asset_ids[:_ASSETS_NAMED])
    if len(asset_ids) > _ASSETS_NAMED:
        named += f" and {len(asset_ids) - _ASSETS_NAMED:,} more"
    return (
        f"No forecast for {named}: the log has been silent on each for far longer than ever "
        "before, as if it had left service. List each in the assets register, with its "
        "`retired_at` if it has."
    )


def verdict(level: str, result: Score, horizon_days: int) -> str:
    """How far to trust the forecasts at one level."""
    subject = "a component's total" if level == "group" else "a single asset"
    dates = "1 past date" if result.cutoffs == 1 else f"{result.cutoffs} past dates"
    errors = (result.mean_absolute_error, result.plain_mean_absolute_error)
    # Two figures that look the same must not be called better and worse.
    digits = 3 if _round(errors[0]) == _round(errors[1]) else 2
    error, plain_error = (_round(value, digits) for value in errors)
    sentences = [
        f"Made at {dates}, the {horizon_days}-day forecast for {subject} was off by "
        f"{error} {'failure' if error == '1' else 'failures'} on average, and the plain "
        f"forecast from past rates by {plain_error}: "
        f"{_comparison(result)}.",
        _coverage(result),
    ]
    if level == "asset" and math.isfinite(result.riskiest_tenth_share):
        sentences.append(
            f"The tenth of assets ranked riskiest had {result.riskiest_tenth_share:.0%} of the "
            "failures, where chance gives 10%."
        )
    if result.forecasts < _FEW_FORECASTS:
        sentences.append(f"With only {result.forecasts} to score, luck plays a large part in this.")
    return " ".join(sentences)


def _comparison(result: Score) -> str:
    pairs = (
        (result.mean_absolute_error, result.plain_mean_absolute_error),
        (result.root_mean_squared_error, result.plain_root_mean_squared_error),
    )
    better = [ours < plain * (1 - _DRAW) for ours, plain in pairs]
    worse = [ours > plain * (1 + _DRAW) for ours, plain in pairs]
    if better[0]:
        return "better, though its largest misses were larger" if worse[1] else "better"
    if worse[0]:
        return "worse, though its largest misses were smaller" if better[1] else "worse"
    return "much the same"


def _coverage(result: Score) -> str:
    held = (
        f"The 90% intervals held {result.coverage:.0%} of outcomes, or "
        f"{result.adjusted_coverage:.0%} allowing for whole numbers"
    )
    if result.forecasts < _FEW_FORECASTS:
        return f"{held}."
    if result.adjusted_coverage < _FAIR_COVERAGE[0]:
        return f"{held}: too narrow, so allow a margin."
    if result.adjusted_coverage > _FAIR_COVERAGE[1]:
        return f"{held}: wider than they need be."
    return f"{held}: about right."


def _round(value: float, digits: int = 2) -> str:
    """To so many significant digits, with no exponent."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:.3f}".rstrip("0").rstrip(".")
