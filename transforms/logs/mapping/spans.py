"""When each row's asset went down and came back: its start, end and duration, reconciled."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.errors import Answer, UnclearFileError
from wearline.schemas.events import TIME
from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.formats.sheets import map_distinct, mask, without
from wearline.transforms.logs.mapping.columns import end_is_paperwork
from wearline.transforms.logs.mapping.fields import FieldReader, total
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan
from wearline.transforms.logs.mapping.work_state import WorkState
from wearline.transforms.logs.values.durations import HOURS_IN, read_durations, unit_word_hours
from wearline.transforms.logs.values.times import TIME_OF_DAY, ParsedTimes, join_date_and_time
from wearline.transforms.logs.values.zones import DAY, HOUR

_LONGEST_HOURS = 2e6
_LONG_WAIT_DAYS = 7
_COMMONEST_FIRST = ("hours", "minutes", "seconds", "days")
_BARE_CLOCK = r"^\d{3,4}$|^\d\d?[.h]\d\d$|^0[.,]\d+$"
_MIDNIGHT = r"(?i)^(?:[0:.]+|12:[0:.]+ ?a\.?m\.?)$"


@dataclass(frozen=True)
class Spans:
    """The time columns of ROW_SCHEMA, and the rows in which a judgement was made, by its name."""

    columns: dict[str, pa.Array]
    doubts: dict[str, np.ndarray]
    placeholder_start: np.ndarray


def read_spans(
    reader: FieldReader, plan: SheetPlan, is_planned: np.ndarray, state: WorkState
) -> Spans:
    """An end wins over a duration, unless it is only a date or the close of the paperwork."""
    rules, profile = plan.mapping.columns, plan.mapping.profile
    counts_back = bool(rules["started_at"].end_less_duration)
    start_rule = rules["ended_at" if counts_back else "started_at"]
    start_text = reader.time_text(start_rule)
    if plan.mapping.planned_start:
        planned_text = reader.time_text(plan.mapping.planned_start)
        start_text = pc.if_else(is_planned, pc.coalesce(planned_text, start_text), start_text)
    starts = reader.times(start_text, start_rule)
    start, has_start = _microseconds(starts.values)
    doubts = {"clock_change": has_start & (start != starts.other_reading)}
    steps = {name: _optional_times(reader, plan, name) for name in _STEPS}
    if profile and profile.reported_late:
        began, has_begun = _microseconds(steps["repair_started_at"])
        start = np.where(has_begun & (began < start), began, start)
        doubts["long_wait"] = has_begun & (began - start > _LONG_WAIT_DAYS * DAY)

    end, has_end = np.zeros_like(start), np.zeros_like(has_start)
    records_end = np.full(reader.size, "ended_at" in rules or "duration_hours" in rules)
    reads_end = "ended_at" in rules and not counts_back
    if reads_end:
        ends, end, has_end = _read_ends(reader, plan, start_text, start, doubts)
    is_paperwork = reads_end and end_is_paperwork(plan.mapping, plan.source)
    is_timed = has_end & ~ends.date_only if reads_end and not is_paperwork else False
    durations = reader.optional(
        "duration_hours", rules.get("duration_hours"), lambda: _read_hours(reader, plan), is_timed
    )
    hours = durations.to_numpy(zero_copy_only=False)
    has_hours = ~np.isnan(hours)
    if is_paperwork:
        doubts["paperwork"] = has_end & has_hours
        records_end &= ~has_end
        has_end = np.zeros_like(has_end)
    elif reads_end:
        # In the hour that the clocks change, take the reading that puts the end after the start.
        start = np.where(has_end & (end < start), np.minimum(start, starts.other_reading), start)
        same_day = ends.date_only & (end <= start) & (start - end < DAY)
        doubts["same_day"] = same_day & ~has_hours
        doubts["whole_days"] = ends.date_only & ~same_day & ~has_hours
        records_end &= ~same_day
        has_end &= ~(same_day | ends.date_only & has_hours)
        # An hour's slack spares durations that were rounded, or worked out across a clock change.
        apart_hours = np.abs((end - start) / HOUR - hours)
        doubts["two_lengths"] = has_end & (apart_hours > 1 + hours / 4)
    lasts = np.round(np.clip(np.nan_to_num(hours), -1, _LONGEST_HOURS) * 3_600_000) * 1000
    if counts_back:
        start = start - np.maximum(lasts, 0).astype(np.int64) * ~starts.date_only
        records_end &= has_hours
    end = np.where(has_end, end, start + lasts.astype(np.int64))
    has_end |= has_hours & has_start
    lasted = has_end & (end > start)
    doubts["no_stop"] = state.shows_no_stop | state.is_requested & ~lasted
    has_end &= ~doubts["no_stop"]
    records_end &= state.may_be_down
    records_end |= has_end

    # Databases and spreadsheets write a bare date as midnight.
    date_only = starts.date_only | starts.midnight & ~records_end
    may_be_date = starts.midnight & ~date_only & ("ended_at" not in rules)
    columns = {
        "started_at": pa.array(start, TIME, mask=~has_start),
        "ended_at": pa.array(end, TIME, mask=~has_end),
        "duration_hours": pa.array(hours, mask=~has_hours),
        "updated_at": _optional_times(reader, plan, "updated_at"),
        "records_end": pa.array(records_end, mask=doubts["no_stop"]),
        "date_only": pa.array(date_only, mask=may_be_date),
    }
    doubts["steps"] = np.zeros(reader.size, bool)
    for name, values in steps.items():
        step, has_step = _microseconds(values)
        outside = has_step & ((step < start) | has_end & (step > end))
        doubts["steps"] |= outside
        columns[name] = pa.array(step, TIME, mask=~has_step | outside)
    return Spans(columns, doubts, starts.placeholder)


_STEPS = ("diagnosed_at", "repair_started_at")


def _microseconds(times: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    return pc.fill_null(times.cast(pa.int64()), 0).to_numpy(), mask(times.is_valid())


def _optional_times(reader: FieldReader, plan: SheetPlan, name: str) -> pa.Array:
    rule = plan.mapping.columns.get(name)
    if rule is None:
        return pa.nulls(reader.size, TIME)
    return reader.optional(name, rule, lambda: reader.times(reader.time_text(rule), rule).values)


def _read_ends(
    reader: FieldReader,
    plan: SheetPlan,
    start_text: pa.Array,
    start: np.ndarray,
    doubts: dict[str, np.ndarray],
) -> tuple[ParsedTimes, np.ndarray, np.ndarray]:
    rule = plan.mapping.columns["ended_at"]
    texts = reader.time_text(rule)
    if rule.join and len(rule.join) == 2 and not plan.mapping.profile:
        # The end's date is often left out when it is the start's. Midnight there is a filler.
        clocks = reader.column(rule.join[1])
        is_clock = mask(pc.match_substring_regex(clocks, TIME_OF_DAY))
        is_clock &= ~mask(pc.match_substring_regex(clocks, _MIDNIGHT))
        texts = pc.if_else(is_clock, pc.coalesce(texts, clocks), texts)
    # A shift log has one date, with the times from and to.
    clock_only = mask(pc.match_substring_regex(texts, TIME_OF_DAY))
    start_rule = plan.mapping.columns["started_at"]
    if len(start_rule.join or start_rule.year_month_day or ()) > 1:
        clock_only |= mask(pc.match_substring_regex(texts, _BARE_CLOCK))
    if clock_only.any():
        texts = pc.if_else(clock_only, join_date_and_time(start_text, texts), texts)
    ends = reader.times(texts, rule)
    end, has_end = _microseconds(ends.values)
    doubts["clock_change"] |= has_end & (end != ends.other_reading)
    end = np.where(end < start, np.maximum(end, ends.other_reading), end)
    doubts["overnight"] = clock_only & has_end & (end < start)
    return ends, end + doubts["overnight"] * 24 * HOUR, has_end


def _read_hours(reader: FieldReader, plan: SheetPlan) -> pa.Array:
    """Joined columns are summed, each in its own unit."""
    rule, profile = plan.mapping.columns.get("duration_hours"), plan.mapping.profile
    if rule is None:
        return pa.nulls(reader.size, pa.float64())
    groups = [[ColumnRule(join=[h]) for h in group] for group in rule.first or [rule.join or []]]
    totals = [
        total([_read_duration(reader, plan, part) for part in parts or [rule]]) for parts in groups
    ]
    hours = pc.coalesce(*totals)
    if profile and profile.zero_duration_is_blank:
        return without(hours, mask(pc.equal(hours, 0.0)))
    return hours


def _read_duration(reader: FieldReader, plan: SheetPlan, rule: ColumnRule) -> pa.Array:
    mapping = plan.mapping
    unit = plan.units[rule.join[0]] if rule.join else plan.source.duration_unit or "hours"
    unit_hours = np.full(reader.size, HOURS_IN[unit] if unit else np.nan)
    if units := mapping.columns.get("unit_of_duration"):
        stated = map_distinct(reader.text(units, "unit_of_duration"), unit_word_hours, pa.float64())
        unit_hours = np.where(mask(stated.is_valid()), stated.to_numpy(False), unit_hours)
    texts = reader.text(rule, "duration_hours")
    if "mm:ss" in (header := "".join(rule.headers).lower()) and "h:mm" not in header:
        texts = pc.replace_substring_regex(texts, r"^(\d+):(\d\d(?:[.,]\d+)?)$", r"\1 m \2 s")
    elif unit in ("minutes", "seconds"):
        is_clock = mask(pc.match_substring_regex(texts, r"^\d+:\d\d$"))
        reader.doubt("clock_in_minutes", is_clock)
    parsed, unitless = read_durations(
        texts, unit_hours, reader.conventions.decimal, reader.tally.decimals
    )
    if unitless.any():
        if "ended_at" not in mapping.columns or mapping.columns["started_at"].end_less_duration:
            column = " + ".join(rule.headers)
            raise UnclearFileError(
                f'The duration "{texts[int(unitless.argmax())]}" in {column} has no unit. Set '
                'duration_unit = "hours" (or "minutes", "seconds", "days") in the '
                "file's [[source]] block.",
                f'Which unit is "{column}" in?',
                [Answer(unit, (f"duration_unit={unit}",)) for unit in _COMMONEST_FIRST],
            )
        unitless &= mask(reader.time_text(mapping.columns["ended_at"]).is_null())
        reader.complain(unitless, "It has no end, and its duration has no unit: set duration_unit.")
    return reader.keep(parsed, rule)
