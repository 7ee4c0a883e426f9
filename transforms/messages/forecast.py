"""Forecasts and their scores in plain words."""

import math
from typing import ClassVar

from wearline.schemas.text import count_of, some_of
from wearline.transforms.forecast.backtest.scores import Score
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding

BEYOND_THE_LOG = "This looks further ahead than the log goes back."
_PRIORS = {"parts_count": "the parts count", "expert_pool": "the experts' estimate"}
SCORE_NAMES = {
    "horizon_days": "Days in each period",
    "cutoffs": "Past dates tested",
    "forecasts": "Forecasts scored",
    "actual_failures": "Failures that happened",
    "expected_failures": "Failures forecast",
    "plain_expected_failures": "  by the plain forecast",
    "unforeseen_failures": "Failures that had no forecast",
    "mean_absolute_error": "Average error, in failures",
    "plain_mean_absolute_error": "  of the plain forecast",
    "root_mean_squared_error": "Root mean squared error",
    "plain_root_mean_squared_error": "  of the plain forecast",
    "skill": "Share of the plain error avoided",
    "cutoffs_won": "Dates that beat the plain forecast",
    "coverage": "Share inside the 90% interval",
    "adjusted_coverage": "  allowing for whole numbers",
    "riskiest_tenth_share": "Share of failures on the riskiest 10%",
    "plain_riskiest_tenth_share": "  by the plain forecast",
    "assets_tested": "Assets tested",
    "assets_total": "Assets in all",
}
"""The figures of `backtest_summary`, as the terminal shows them."""
# Smaller differences in error are called a draw.
_DRAW = 0.02
_FEW_FORECASTS = 30
_FAIR_COVERAGE = (0.85, 0.95)


class ForecastBasis(Finding):
    """What a group's forecast rests on and assumes."""

    basis: str
    ages: bool
    pm_interval_hours: float
    half_life_hours: float
    prior_conflict: bool
    all_silent: bool
    pm_goes_on: bool

    def sentence(self) -> str:
        if self.all_silent:
            return (
                "There is no forecast, because the log has long been silent on every asset of the "
                "type. If they still run, list them in the assets register."
            )
        if self.basis == "none":
            return (
                "There is no forecast, because nothing has failed. A parts list or experts' "
                "estimates would give one."
            )
        return " ".join(filter(None, (self._source, self._drift, self._assumption)))

    @property
    def _source(self) -> str:
        if self.basis in _PRIORS:
            conflict = " The log contradicts it, so the forecast may be far out."
            return (
                f"From {_PRIORS[self.basis]}, updated by the log.{conflict * self.prior_conflict}"
            )
        if self.ages:
            return "From the fitted life and each part's age."
        return "From the failure rate, because age makes no proven difference."

    @property
    def _drift(self) -> str:
        if not math.isfinite(self.half_life_hours):
            return ""
        return (
            "The rate may be drifting, so a failure counts half as much after "
            f"{numbers.estimate(self.half_life_hours / 24)} days."
        )

    @property
    def _assumption(self) -> str:
        if not self.ages:
            return "Assumes that use and maintenance stay as they are."
        if math.isfinite(self.pm_interval_hours):
            interval = numbers.estimate(self.pm_interval_hours)
            return f"Assumes PM about every {interval} h, as in the log."
        why = "the log shows none that is regular" if self.pm_goes_on else "`pm_goes_on` is false"
        return f"Assumes no PM, because {why}."


class NoForecastForSilentAssets(Finding):
    topic: ClassVar[str] = "forecasts"
    asset_ids: list[str]

    def sentence(self) -> str:
        return (
            f"No forecast for {some_of(self.asset_ids)}: the log has been silent on each for so "
            "long that it seems to have left service. List each in the assets register, with its "
            "`retired_at` if it has left."
        )


class BacktestTurnedOff(Finding):
    def sentence(self) -> str:
        return "The backtest is turned off by `backtest_cutoffs = 0`."


class TooFewFailuresToTest(Finding):
    failures: int
    needed: int

    def sentence(self) -> str:
        return (
            f"The log has too few failures to test forecasts on. It has {self.failures}, and the "
            f"test needs {self.needed}. Add older exports, or wait for more history."
        )


class LogTooShortToTest(Finding):
    horizon_days: int
    days: int
    needed_days: int

    def sentence(self) -> str:
        return (
            f"The log is too short to test {self.horizon_days}-day forecasts on. It covers "
            f"{count_of(self.days, 'day')}, and the test needs {numbers.count(self.needed_days)}. "
            "Add older exports, or wait for more history."
        )


class NothingToScore(Finding):
    def sentence(self) -> str:
        return (
            "No forecast could be made at the past dates, because no component in service had "
            "failed by then. Add older exports, or wait for more history."
        )


class BacktestVerdict(Finding):
    """How far to trust the forecasts at one level."""

    level: str
    score: Score
    horizon_days: int
    assets_tested: int
    assets_total: int

    def sentence(self) -> str:
        result = self.score
        subject = "a component's total" if self.level == "group" else "a single asset"
        errors = (result.mean_absolute_error, result.plain_mean_absolute_error)
        # Two figures that look the same must not be called better and worse.
        digits = 3 if numbers.estimate(errors[0]) == numbers.estimate(errors[1]) else 2
        error, plain_error = (numbers.figure(value, digits) for value in errors)
        sentences = [
            f"Made at {count_of(result.cutoffs, 'past date')}, the {self.horizon_days}-day "
            f"forecast for {subject} was off by {error} failure{'s' * (error != '1')} on average. "
            f"A plain forecast from past rates was off by {plain_error}, so this one is "
            f"{_comparison(result)}.",
            _coverage(result),
        ]
        if self.level == "asset" and math.isfinite(result.riskiest_tenth_share):
            sentences.append(
                "The tenth of assets ranked riskiest had "
                f"{numbers.percent(result.riskiest_tenth_share)} of the failures, where chance "
                "gives 10%."
            )
        if result.forecasts < _FEW_FORECASTS:
            sentences.append(f"With only {result.forecasts} to score, luck plays a large part.")
        if self.assets_tested < self.assets_total:
            sentences.append(
                f"This is from a sample of {numbers.count(self.assets_tested)} of the "
                f"{numbers.count(self.assets_total)} assets."
            )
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
        f"The 90% intervals held {numbers.percent(result.coverage)} of outcomes, or "
        f"{numbers.percent(result.adjusted_coverage)} allowing for whole numbers"
    )
    if result.forecasts < _FEW_FORECASTS:
        return f"{held}."
    if result.adjusted_coverage < _FAIR_COVERAGE[0]:
        return f"{held}. They are too narrow, so allow a margin."
    if result.adjusted_coverage > _FAIR_COVERAGE[1]:
        return f"{held}. They are wider than they need be."
    return f"{held}. That is about right."
