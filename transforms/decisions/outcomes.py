"""Compares the failures since a decision with those before it."""

from dataclasses import dataclass

from wearline.transforms.messages.decisions import (
    Comparison,
    FailuresFell,
    FailuresRose,
    NoClearChange,
    NoEarlierLog,
    NoLaterLog,
    NotDated,
)
from wearline.transforms.messages.finding import Finding

_CHANCE_EACH_WAY = 0.05


@dataclass(frozen=True)
class WatchedPeriod:
    """What the assets concerned did on one side of the decision. Hours are added over assets."""

    watched_hours: float
    failures: float
    downtime_hours: float | None = None


def expected_since(before: WatchedPeriod, since: WatchedPeriod) -> WatchedPeriod | None:
    """What the time since would have brought at the earlier rate. None without both sides."""
    if not (before.watched_hours and since.watched_hours):
        return None
    scale = since.watched_hours / before.watched_hours
    downtime = None if before.downtime_hours is None else before.downtime_hours * scale
    return WatchedPeriod(since.watched_hours, before.failures * scale, downtime)


def outcome(is_dated: bool, before: WatchedPeriod | None, since: WatchedPeriod | None) -> Finding:
    """At one steady rate, a failure falls on each side of the decision by its share of the hours.

    So the count since is binomial, given the total: the exact test of two Poisson rates.
    """
    if before is None or since is None:
        return NoLaterLog() if is_dated else NotDated()
    if not (expected := expected_since(before, since)):
        return NoEarlierLog(int(since.failures)) if since.watched_hours else NoLaterLog()
    from scipy.special import bdtr

    comparison = Comparison(
        int(since.failures), expected.failures, since.downtime_hours, expected.downtime_hours
    )
    total = int(before.failures + since.failures)
    share = since.watched_hours / (before.watched_hours + since.watched_hours)
    if bdtr(since.failures, total, share) < _CHANCE_EACH_WAY:
        return FailuresFell(comparison)
    if bdtr(before.failures, total, 1 - share) < _CHANCE_EACH_WAY:
        return FailuresRose(comparison)
    return NoClearChange(comparison)
