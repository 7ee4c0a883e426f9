"""Chooses the best whole reading of one table, and notes the readings that came close."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wearline.schemas.events import LENGTH_FIELDS, MAIN_FIELDS, TIME_FIELDS
from wearline.schemas.profiles.model import Profile
from wearline.schemas.settings.source import DateOrder, Source
from wearline.transforms.logs.inference.assets import AssetReading, likely_assets
from wearline.transforms.logs.inference.candidates import NO_COLUMN, Candidate, FieldChoice, Given
from wearline.transforms.logs.inference.common_sense import (
    Outline,
    clues_on_assets_and_window,
    clues_on_downtime,
    outline,
    with_unit_by_overlap,
)
from wearline.transforms.logs.inference.date_order import likely_date_order
from wearline.transforms.logs.inference.downtimes import Downtime, likely_downtimes
from wearline.transforms.logs.inference.identities import likely_key, lookalikes
from wearline.transforms.logs.inference.kinds import Kinds, kinds_by_layout, likely_kinds
from wearline.transforms.logs.inference.missing_starts import (
    with_better_start,
    with_requests_dated,
    without_due_dates,
)
from wearline.transforms.logs.inference.optional_fields import Details
from wearline.transforms.logs.inference.other_tables import other_table
from wearline.transforms.logs.inference.samples import RowSample, SampledColumn, follows_from
from wearline.transforms.logs.inference.statuses import (
    blank_ends,
    likely_status,
    likely_stop_flag,
    rows_that_are_no_events,
    rows_without_a_stop,
    stop_shown_by_duration,
)
from wearline.transforms.logs.inference.texts import likely_texts
from wearline.transforms.logs.inference.time_columns import Times
from wearline.transforms.logs.inference.whole_names import made_whole
from wearline.transforms.messages.logs.clues import Clue
from wearline.transforms.messages.logs.reading import NotALog

_ASSETS_TRIED = 4
_DOWNTIMES_TRIED = 24
CLOSE_POINTS = 1.5


@dataclass(frozen=True)
class Rival:
    """A reading that would give other results, and by how many points it lost."""

    candidate: Candidate
    margin: float
    objection: Clue | None = None
    """Why common sense turned it down, if it had the better headers."""


@dataclass
class TableReading:
    """`rivals` are by field: `asset_id`, `duration_hours` for any length of a stop, and `kind`."""

    sample: RowSample
    assets: AssetReading
    downtime: Downtime
    outline: Outline
    choices: dict[str, FieldChoice] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    rivals: dict[str, Rival] = field(default_factory=dict)
    kinds: Kinds | None = None
    date_order: tuple[DateOrder, Clue] | None = None
    no_log: NotALog | None = None

    @property
    def points(self) -> float:
        """How much like a log the table is."""
        main = (self.choices[name] for name in MAIN_FIELDS if name in self.choices)
        points = sum(min(choice.points, 5) for choice in main)
        return points + 1.5 * float(np.log10(self.outline.rows + 1)) - 100 * bool(self.no_log)

    def add(self, candidate: Candidate) -> None:
        self.choices |= candidate.choices
        self.settings |= candidate.settings

    def unused(self, given: Given) -> set[str]:
        used = {header for choice in self.choices.values() for header in choice.rule.headers}
        return self.sample.columns.keys() - used - given.taken


@dataclass(frozen=True)
class _Pairing:
    assets: AssetReading
    downtime: Downtime
    outline: Outline
    objections: tuple[Clue, ...]

    @property
    def points(self) -> float:
        return self.assets.points + self.downtime.points + sum(c.points for c in self.objections)


def read_table(
    sample: RowSample, given: Given, block: Source, profile: Profile | None
) -> TableReading | None:
    """None if the table has no dates."""
    times = Times(sample, block.date_order)
    pairings = _pairings(sample, times, given, block, profile)
    if not pairings:
        return None
    best = pairings[0]
    downtime = with_unit_by_overlap(sample, best.assets, best.downtime)
    free = sample.columns.keys() - downtime.headers - times.date_headers - given.taken
    assets = made_whole(best.assets, sample, free, downtime.started)
    found = TableReading(sample, assets, downtime, outline(sample, assets, downtime))
    found.add(assets)
    found.add(downtime)
    if "started_at" not in block.columns:
        better = without_due_dates if profile else with_better_start
        found.choices |= better(downtime, times, given)
        if not profile and any(column.says("status") for column in sample.columns.values()):
            found.choices |= with_requests_dated(downtime, times, given)
    # A column that became part of the asset's name is no rival any more.
    joined = assets.headers - best.assets.headers
    found.rivals = _rivals(best, [p for p in pairings[1:] if joined.isdisjoint(p.assets.headers)])
    found.no_log = other_table(sample, assets, downtime)
    found.date_order = likely_date_order(sample, times, downtime)
    _add_the_rest(found, times, given, block, profile)
    return found


def _pairings(
    sample: RowSample, times: Times, given: Given, block: Source, profile: Profile | None
) -> list[_Pairing]:
    """Best first. A profile's times stand unless common sense speaks against them."""
    clocks = {clock.header for clock in times.clocks}
    assets = likely_assets(sample, given, times.date_headers | clocks)[:_ASSETS_TRIED]
    is_of_orders = any(column.says("order") for column in sample.columns.values())
    is_judged = not (block.columns.keys() & LENGTH_FIELDS)
    is_judged &= profile.may_span_paperwork if profile else "ended_at" not in given.settled

    def paired(downtimes: Iterable[Downtime]) -> list[_Pairing]:
        found = []
        for downtime in downtimes:
            for each in (
                each for each in assets if not each.headers & downtime.headers - given.taken
            ):
                sketch = outline(sample, each, downtime)
                objections = [*clues_on_assets_and_window(sketch)]
                objections += clues_on_downtime(sketch, downtime, is_of_orders) if is_judged else ()
                found.append(_Pairing(each, downtime, sketch, tuple(objections)))
        return sorted(found, key=lambda pairing: -pairing.points)

    downtimes = likely_downtimes(sample, times, given)
    # Whatever is turned down, a reading with no downtime is left to fall back on.
    untimed = [downtime for downtime in downtimes[_DOWNTIMES_TRIED:] if downtime.lasted is None]
    pairings = paired([*downtimes[:_DOWNTIMES_TRIED], *untimed[:1]])
    if profile and pairings and any(clue.points < -5 for clue in pairings[0].objections):
        others = _without_profiles_times(pairings[0].downtime, sample, times, given, block)
        pairings = sorted([*pairings, *paired(others)], key=lambda pairing: -pairing.points)
    return pairings


def _without_profiles_times(
    profiles: Downtime, sample: RowSample, times: Times, given: Given, block: Source
) -> list[Downtime]:
    """The other ways to time the stops. Of those with no length, only the profile's start stays."""
    freed = {*TIME_FIELDS, "repair_started_at"} - block.columns.keys()
    settled = {name: rule for name, rule in given.settled.items() if name not in freed}
    likely = likely_downtimes(sample, times, Given(settled, given.usual))[:_DOWNTIMES_TRIED]
    others = [downtime for downtime in likely if downtime.lasted is not None]
    untimed = [place for place, downtime in enumerate(likely) if downtime.lasted is None]
    if untimed:
        start = {"started_at": profiles.choices["started_at"]}
        others.insert(untimed[0], replace(profiles, choices=start, lasted=None, end=None))
    return others


def _rivals(best: _Pairing, others: list[_Pairing]) -> dict[str, Rival]:
    rivals: dict[str, Rival] = {}
    for other in others:
        margin = best.points - other.points
        if other.assets is not best.assets:
            is_serious = other.assets.is_named or not best.assets.is_named
            if (
                margin < CLOSE_POINTS
                and is_serious
                and not _are_the_same(best.assets, other.assets)
            ):
                rivals.setdefault("asset_id", Rival(other.assets, margin))
        elif _differ(best.outline, other.outline):
            objection = min(other.objections, key=lambda clue: clue.points, default=None)
            if objection and objection.points < -5 and other.downtime.points > best.downtime.points:
                rivals.setdefault("duration_hours", Rival(other.downtime, margin, objection))
            elif margin < CLOSE_POINTS and _is_serious(other.downtime, best.downtime):
                rivals.setdefault("duration_hours", Rival(other.downtime, margin))
    return rivals


def _is_serious(other: Downtime, best: Downtime) -> bool:
    """Only a column of downtime can rival an end that a duration has proved."""
    if other.headers <= best.headers:
        return False
    states_downtime = other.duration is not None and other.duration.column.says("stop")
    return states_downtime or not (best.end and best.duration)


def _are_the_same(one: AssetReading, other: AssetReading) -> bool:
    """As an id and a name are."""
    is_one_to_one = (
        min(follows_from(one.codes, other.codes), follows_from(other.codes, one.codes)) > 0.97
    )
    return abs(one.count - other.count) <= 0.03 * one.count and (
        is_one_to_one or one.count == (one.codes >= 0).sum()
    )


def _differ(one: Outline, other: Outline) -> bool:
    first, second = one.downtime_hours or 0.0, other.downtime_hours or 0.0
    return abs(first - second) > 0.1 * max(first, second)


def _add_the_rest(
    found: TableReading, times: Times, given: Given, block: Source, profile: Profile | None
) -> None:
    sample, assets, downtime = found.sample, found.assets, found.downtime

    def free() -> set[str]:
        return found.unused(given) - times.date_headers - {clock.header for clock in times.clocks}

    # A profile's own rules know its statuses, once its export has the columns that they need.
    if not (profile and (profile.alarm_feed or given.has_status_rules)):
        found.add(likely_status(sample, given, free() - {*given.filtered}, downtime))
    if not profile and "stopped" not in given.settled:
        found.add(likely_stop_flag(sample, free(), downtime))
    elif profile and profile.zero_duration_is_blank and not given.has_status_rules:
        found.add(Candidate() if "stopped" in given.settled else stop_shown_by_duration(downtime))
    texts = likely_texts(sample, given, free(), assets)
    text_rule = (
        given.settled.get("description") or texts.get("description", FieldChoice(NO_COLUMN)).rule
    )
    text = next((sample.columns.get(header) for header in text_rule.headers), None)
    kinds = likely_kinds(sample, given, free(), profile.kinds if profile else {}, text)
    if not kinds and "kind" not in given.settled:
        kinds = list(kinds_by_layout(sample, downtime.duration))
    if kinds:
        found.kinds = kinds[0]
        found.add(kinds[0])
        rival = next((other for other in kinds[1:] if _kinds_differ(kinds[0], other)), None)
        if rival and (margin := kinds[0].points - rival.points) < CLOSE_POINTS:
            found.rivals["kind"] = Rival(rival, margin)
        # The reason for a stop can be its kind and its text at once, if there is no other text.
        apart = likely_texts(sample, given, free(), assets)
        texts = (
            apart
            if "description" in apart or not (text and text.says("cause", "text", "failure"))
            else texts
        )
    found.choices |= texts
    found.add(likely_key(sample, given, free(), assets, downtime))
    found.choices |= Details(sample, given, assets, downtime).choose(found.unused(given), times)
    # Whoever names the times, in the settings or by our own headers, means them as they stand.
    if "started_at" not in given.settled:
        found.settings |= _habits(found, given, text)


def _habits(found: TableReading, given: Given, text: SampledColumn | None) -> dict[str, Any]:
    """What blanks, zeros and repeats mean in this table."""
    assets, downtime = found.assets, found.downtime
    has_key = "event_id" in found.choices or given.settled.get("event_id", NO_COLUMN).headers
    is_usual = given.usual.keys() & LENGTH_FIELDS
    is_of_orders = "status" in found.choices or bool(has_key and not is_usual)
    return {
        **rows_that_are_no_events(found.sample, assets, downtime),
        **blank_ends(downtime, assets, is_of_orders),
        **rows_without_a_stop(downtime, text),
        **({} if has_key else lookalikes(downtime)),
    }


def _kinds_differ(one: Kinds, other: Kinds) -> bool:
    if one.of_row is None or other.of_row is None:
        return False
    first, second = (np.isin(each, ("corrective", "")) for each in (one.of_row, other.of_row))
    return bool((first != second).mean() > 0.1)
