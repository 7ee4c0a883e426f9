"""All the actions in one order: firm gains, findings, doubtful gains, small gains, missing data."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from wearline.transforms.actions.assets import assets_that_stand_out
from wearline.transforms.actions.causes import largest_losses, leading_failure_mode, long_stops
from wearline.transforms.actions.gaps import MissingInput
from wearline.transforms.actions.ineffective_work import doubtful_pm, early_failures, repeat_repairs
from wearline.transforms.actions.proposal import Proposal
from wearline.transforms.actions.savings import downtime_savings, pm_changes
from wearline.transforms.messages.actions.losses import PmShowsNoEffect
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_MOST_GAPS = 3
_SMALL_SHARE = 0.02
# Only a part of planned work could go, and whether it can is not proven.
_WEIGHT_OF_LOGGED_PM = 0.2

Finder = Callable[[Facts], Iterable[Proposal]]


class Yardsticks(Row):
    SQL = """
        select
            (select sum(unplanned_hours / nullif(observed_hours, 0)) * hours_per_year()
                from asset_kpis semi join (from assets where is_active) using (asset_id)
            ) as unplanned_hours_per_year,
            (select median(downtime_cost_per_hour) from assets) as downtime_cost_per_hour
    """
    unplanned_hours_per_year: float | None
    downtime_cost_per_hour: float | None


def ranked_actions(facts: Facts, gaps: Sequence[MissingInput]) -> list[tuple[str, Proposal]]:
    """Each proposal with its tier, the first one first."""
    fleet = facts.one(Yardsticks)
    priced = _gathered(facts, pm_changes, downtime_savings)
    priced.sort(key=lambda proposal: _size(proposal, fleet))
    found = _gathered(
        facts,
        largest_losses,
        assets_that_stand_out,
        long_stops,
        leading_failure_mode,
        repeat_repairs,
        early_failures,
        doubtful_pm,
    )
    small_hours = _SMALL_SHARE * (fleet.unplanned_hours_per_year or 0)
    tiers: dict[str, list[Proposal]] = {
        "firm_gain": [],
        "finding": _varied(found),
        "doubtful_gain": [],
        "small_gain": [],
        "missing_data": [Proposal("data", g.advice, topic=g.gap) for g in gaps[:_MOST_GAPS]],
    }
    for proposal in priced:
        tier = "doubtful_gain" if proposal.confidence == "low" else "firm_gain"
        is_small = proposal.kind != "pm" and (proposal.gain_hours_per_year or 0) < small_hours
        tiers["small_gain" if is_small else tier].append(proposal)
    return [(tier, proposal) for tier, proposals in tiers.items() for proposal in proposals]


def _gathered(facts: Facts, *finders: Finder) -> list[Proposal]:
    found: list[Proposal] = []
    for finder in finders:
        name = finder.__name__.replace("_", " ")
        found += facts.attempt(name, lambda find: list(find(facts)), finder) or []
    return found


def _size(proposal: Proposal, fleet: Yardsticks) -> tuple[float, float, float, str]:
    """The fleet's usual cost of an hour only places a gain. It is never reported."""
    hours = proposal.gain_hours_per_year or 0
    money = proposal.gain_money_per_year
    money = hours * (fleet.downtime_cost_per_hour or 0) if money is None else money
    return -money, -hours, -(proposal.gain_pct or 0), proposal.key


def _varied(found: Sequence[Proposal]) -> list[Proposal]:
    """By what is at stake, halved for each earlier one of its kind, so that the list varies."""
    seen: Counter[str] = Counter()
    weights = {}
    for proposal in sorted(found, key=lambda p: (p.confidence == "low", -(p.at_stake_share or 0))):
        weight = _WEIGHT_OF_LOGGED_PM if isinstance(proposal.advice, PmShowsNoEffect) else 1
        weights[proposal.key] = weight * (proposal.at_stake_share or 0) / 2 ** seen[proposal.kind]
        seen[proposal.kind] += 1
    return sorted(found, key=lambda p: (p.confidence == "low", -weights[p.key], p.key))
