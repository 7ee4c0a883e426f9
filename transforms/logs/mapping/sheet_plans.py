"""Choosing the sheets that hold the log, and all that is settled about each before its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

import pyarrow as pa

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.source import DurationUnit, Source
from wearline.transforms.logs.formats.merged_cells import filled_down
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.mapping.columns import REQUIRED, Mapping, map_sheet, preamble_value
from wearline.transforms.logs.mapping.non_data_rows import first_row, is_units_row
from wearline.transforms.logs.mapping.value_words import (
    ValueMeanings,
    is_among,
    kind_of,
    listed_meaning,
)
from wearline.transforms.logs.values.dates import DateEvidence
from wearline.transforms.logs.values.durations import unit_in_header
from wearline.transforms.logs.values.times import read_times
from wearline.transforms.logs.values.zones import zone_named

EMPTY = "It is empty. Export it again, or take it out of the inbox."


@dataclass(frozen=True)
class SheetPlan:
    """How one sheet is read."""

    sheet: Sheet
    source: Source
    mapping: Mapping
    zone: tzinfo
    units: dict[str, DurationUnit | None]
    """Of bare numbers in each duration column."""
    interval: tuple[datetime, datetime] | None
    """The period that the preamble says was exported."""
    meanings: ValueMeanings | None
    """None with inference off."""

    def kind(self, text: str) -> str | None:
        """The kind that a value stands for, or "ignore"."""
        usual = self.mapping.profile.kinds if self.mapping.profile else {}
        kind = kind_of(text, self.source.kinds, usual)
        return kind or (self.meanings.kind(text) if self.meanings else None)

    def status(self, text: str) -> str | None:
        """Which of STATUSES a value stands for."""
        status = listed_meaning(text, self.source.statuses)
        return status or (self.meanings.status(text) if self.meanings else None)


def plan_sheets(
    sheets: Sequence[Sheet],
    source: Source,
    file_name: str,
    timezone: str,
    meanings: ValueMeanings | None = None,
) -> list[SheetPlan]:
    """A plan for each sheet that holds the log. Raises UnreadableFileError if none does."""
    mapped = map_sheets(named_sheets(sheets, source), source, file_name, meanings is not None)
    plans = [_plan(sheet, source, m, timezone, meanings) for sheet, m in mapped if not m.faults]
    if plans:
        return plans
    sheet, mapping = best_sheet(mapped)
    shown = ", ".join(f'"{header[:40]}"' for header in sheet.headers[:30])
    raise UnreadableFileError(
        f"{' '.join(mapping.faults.values())} The headers, in row {sheet.header_row or 1}, are "
        f"{shown}{', ...' if len(sheet.headers) > 30 else ''}. Name the columns under "
        "[source.columns] in wearline.toml; `wearline inspect` prints a block to paste."
    )


def named_sheets(sheets: Sequence[Sheet], source: Source) -> list[Sheet]:
    """The sheets that the source allows. Raises UnreadableFileError if there are none."""
    if not sheets:
        raise UnreadableFileError(EMPTY)
    named = [
        sheet
        for sheet in sheets
        if not source.sheets or sheet.name is None or is_among(sheet.name, source.sheets)
    ]
    if not named:
        names = ", ".join(f'"{sheet.name}"' for sheet in sheets)
        raise UnreadableFileError(
            f"No sheet matches sheets in its [[source]] block; it has {names}."
        )
    return named


def map_sheets(
    sheets: Sequence[Sheet], source: Source, file_name: str, infers: bool
) -> list[tuple[Sheet, Mapping]]:
    """Each sheet's mapping. With inference on, a sheet may lack a few columns that another has."""
    mapped = [(sheet, map_sheet(sheet, source, file_name, infers)) for sheet in sheets]
    if not infers or all(mapping.faults for _, mapping in mapped):
        return mapped
    return [(sheet, replace(m, faults={}) if _lacks_little(m) else m) for sheet, m in mapped]


def _lacks_little(mapping: Mapping) -> bool:
    lacking = mapping.faults.keys()
    if lacking & {*REQUIRED, "keep", "ignore"} or mapping.columns["started_at"].end_less_duration:
        return False
    return 2 * len(lacking) < len(mapping.columns)


def best_sheet(mapped: list[tuple[Sheet, Mapping]]) -> tuple[Sheet, Mapping]:
    """The sheet that comes nearest to being a log."""
    return max(
        mapped, key=lambda pair: (not pair[1].faults, len(pair[1].columns), len(pair[0].headers))
    )


def _plan(
    sheet: Sheet, source: Source, mapping: Mapping, timezone: str, meanings: ValueMeanings | None
) -> SheetPlan:
    sheet = filled_down(sheet, source.fill_down)
    zone = _zone(sheet, source, mapping, timezone)
    rule = mapping.columns.get("duration_hours")
    headers = rule.headers if rule else []
    units = {h: source.duration_unit or _duration_unit(sheet, h, mapping) for h in headers}
    return SheetPlan(sheet, source, mapping, zone, units, _interval(sheet, mapping, zone), meanings)


def _zone(sheet: Sheet, source: Source, mapping: Mapping, timezone: str) -> tzinfo:
    """The source's setting, then what the file says of itself, then the project's."""
    if source.timezone:
        return ZoneInfo(source.timezone)
    label = (mapping.profile and mapping.profile.timezone_label) or "Time zone"
    if name := preamble_value(sheet, label):
        if zone := zone_named(name):
            return zone
        raise UnreadableFileError(
            f'Its time zone, "{name}", is not one that Wearline knows. Set timezone in its '
            '[[source]] block, to a name such as "Europe/London".'
        )
    start = mapping.columns["started_at"].headers
    return UTC if start and start[-1].upper().rstrip(")]").endswith("UTC") else ZoneInfo(timezone)


def _duration_unit(sheet: Sheet, header: str, mapping: Mapping) -> DurationUnit | None:
    if unit := unit_in_header(header):
        return unit
    chunk = next(sheet.chunks(), None)
    if chunk and is_units_row(cells := first_row(chunk)):
        unit = unit_in_header(cells[sheet.headers.index(header)] or "")
    return unit or (mapping.profile.duration_unit if mapping.profile else None)


def _interval(sheet: Sheet, mapping: Mapping, zone: tzinfo) -> tuple[datetime, datetime] | None:
    label = mapping.profile and mapping.profile.interval_label
    ends = ((label and preamble_value(sheet, label)) or "").split(" (")[0].split(" - ")
    evidence = DateEvidence()
    times = read_times(pa.array(ends), zone, "dmy", evidence).values.to_pylist()
    if len(times) == 2 and all(times) and times[0] < times[1] and not evidence.counts:
        return times[0], times[1]
    return None
