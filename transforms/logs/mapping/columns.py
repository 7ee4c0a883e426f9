"""Deciding which columns of a sheet feed which log fields.

A source's own `columns` win, then a built-in profile's, then the fields' names and their synonyms.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import CANCELLED, LOG_FIELDS, MAPPED_FIELDS, TIME
from wearline.schemas.profiles import load_data
from wearline.schemas.profiles.model import Profile, RowRule, load_profiles
from wearline.schemas.settings.source import ColumnRule, Source
from wearline.transforms.logs.formats.headers import normalise_header, split_unit
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.values.durations import unit_in_header

REQUIRED = ("asset_id", "started_at")
_LENGTHS = {"ended_at", "duration_hours"}
TIME_FIELDS = tuple(field.name for field in LOG_FIELDS if field.type == TIME)


@dataclass(frozen=True)
class Mapping:
    """Rules in a sheet's own headers. Values from a name or a preamble have become constants."""

    profile: Profile | None
    columns: dict[str, ColumnRule]
    faults: dict[str, str]
    """Why the sheet cannot be read, by field or setting."""
    planned_start: ColumnRule | None
    ignore: tuple[RowRule, ...]
    not_open: tuple[RowRule, ...]
    no_stop: tuple[RowRule, ...]

    @property
    def headers(self) -> set[str]:
        """The columns that are read."""
        rules = [*self.columns.values(), *([self.planned_start] if self.planned_start else [])]
        filters = {
            header for rule in self.ignore + self.not_open + self.no_stop for header in rule.when
        }
        return filters | {header for rule in rules for header in rule.headers}


class HeaderFinder:
    """Finds a sheet's header from a loose spelling of it."""

    def __init__(self, headers: Sequence[str], profile: Profile | None = None) -> None:
        self.headers = headers
        self._aliases = profile.aliases if profile else {}
        self._loose: dict[str, str] = {}
        for header in reversed(headers):
            self._loose[normalise_header(split_unit(header)[0])] = header
        self._loose.update({normalise_header(header): header for header in reversed(headers)})
        self._loose.pop("", None)
        self._describing = {self.find(name) for name in (profile.named_after if profile else [])}

    def find(self, name: str) -> str | None:
        if name in self.headers:
            return name
        spellings = map(normalise_header, [name, *self._aliases.get(name, [])])
        return next((self._loose[key] for key in spellings if key in self._loose), None)

    def find_own(self, name: str) -> str | None:
        """As `find`, but of several descriptions the first that is not the previous column's."""
        found = self.find(name)
        if normalise_header(name) != "description":
            return found
        for before, header in zip(["", *self.headers], self.headers, strict=False):
            is_copy = re.fullmatch(rf"{re.escape(found or '')}( \(\d\))?", header, re.IGNORECASE)
            if is_copy and before not in self._describing:
                return header
        return found


@cache
def _usual_headers() -> frozenset[str]:
    names = {*LOG_FIELDS.names, *(n for v in load_data("synonyms")["fields"].values() for n in v)}
    for profile in load_profiles().values():
        names.update(header for rule in profile.columns.values() for header in rule.headers)
        names.update(alias for aliases in profile.aliases.values() for alias in aliases)
    return frozenset(names)


def expected_headers(sources: Sequence[Source | None]) -> frozenset[str]:
    """Every name that marks a row as a log's header."""
    rules = [rule for source in sources if source for rule in source.columns.values()]
    return _usual_headers() | {header for rule in rules for header in rule.headers}


def map_sheet(
    sheet: Sheet, source: Source, file_name: str, with_other_labels: bool = False
) -> Mapping:
    """The best reading of the sheet, with its faults if it is not good enough."""
    profile = _choose_profile(sheet.headers, source, with_other_labels)
    headers = HeaderFinder(sheet.headers, profile)
    columns: dict[str, ColumnRule] = {}
    faults: dict[str, str] = {}
    for field, rule in {**(profile.columns if profile else {}), **source.columns}.items():
        try:
            if resolved := _resolve(rule, headers, sheet, file_name, field in source.columns):
                columns[field] = resolved
        except UnreadableFileError as error:
            if field in source.columns or field in REQUIRED:
                faults[field] = f"For {field}, {error}"
    _add_synonyms(columns, headers, {*source.columns, *faults}, is_export=profile is not None)
    for field in REQUIRED:
        if field not in columns:
            faults.setdefault(field, f"No column is known to hold {field}.")
    if "started_at" in columns and columns["started_at"].end_less_duration:
        for field in sorted(_LENGTHS - columns.keys()):
            faults[field] = f"The start is the end less the duration, but no column holds {field}."
    ignore = _source_rules(source, headers, faults)
    planned_start = None
    if profile:
        ignore += _applicable(profile.ignore, headers, overridden={*source.keep, *source.ignore})
        if unit_column := headers.find(profile.duration_unit_column or ""):
            columns.setdefault("unit_of_duration", ColumnRule(join=[unit_column]))
        if profile.planned_start and "started_at" not in source.columns:
            planned_start = _resolve(profile.planned_start, headers, sheet, file_name, False)
    elif not ignore and "status" not in source.columns:
        ignore = _cancelled(headers)
    not_open = _applicable(profile.not_open, headers, set()) if profile else []
    own_times = source.columns.keys() & _LENGTHS
    no_stop = _applicable(profile.no_stop, headers, set()) if profile and not own_times else []
    columns = {field: columns[field] for field in MAPPED_FIELDS if field in columns}
    return Mapping(
        profile,
        columns,
        faults,
        planned_start,
        tuple(ignore),
        tuple(not_open),
        tuple(no_stop),
    )


def end_is_paperwork(mapping: Mapping, source: Source) -> bool:
    """Whether the end is a "Date closed" that nobody chose, beside a column of downtime."""
    end, duration = (mapping.columns.get(name) for name in ("ended_at", "duration_hours"))
    if not (end and duration) or mapping.profile or "ended_at" in source.columns:
        return False
    is_downtime = any(
        "down" in header.lower() and (source.duration_unit or unit_in_header(header))
        for header in duration.headers
    )
    return is_downtime and bool(re.search("clos|complet|resolv", end.headers[0].lower()))


def _choose_profile(
    names: Sequence[str], source: Source, with_other_labels: bool
) -> Profile | None:
    profiles = load_profiles(with_other_labels)
    if source.profile:
        return profiles.get(source.profile)
    for profile in profiles.values():
        headers = HeaderFinder(names, profile)
        if all(any(map(headers.find, choices)) for choices in profile.signature):
            return profile
    return None


def _resolve(
    rule: ColumnRule, headers: HeaderFinder, sheet: Sheet, file_name: str, is_users: bool
) -> ColumnRule | None:
    """The rule in the sheet's terms. A profile may name columns that are absent; a user may not."""
    if rule.constant is not None or rule.end_less_duration:
        return rule
    if rule.title is not None:
        for line in title_lines(sheet):
            if found := re.search(rule.title, line, re.IGNORECASE):
                return ColumnRule(constant=(found[1] if found.groups() else found[0]) or "")
        raise UnreadableFileError(f"no line above the header matches {rule.title!r}.")
    if rule.preamble is not None:
        if value := preamble_value(sheet, rule.preamble):
            return ColumnRule(constant=value)
        raise UnreadableFileError(f'no line above the header begins with "{rule.preamble}:".')
    for pattern, text in ((rule.file_name, file_name), (rule.sheet_name, sheet.name or "")):
        if pattern is not None:
            if found := re.search(pattern, re.split(r"[/\\]", text)[-1], re.IGNORECASE):
                return ColumnRule(constant=(found[1] if found.groups() else found[0]) or "")
            raise UnreadableFileError(f'the name "{text}" does not match {pattern!r}.')
    find = headers.find if is_users else headers.find_own
    for name in rule.headers if is_users else []:
        if not find(name):
            raise UnreadableFileError(_no_such_column(name, headers))
    if rule.heading:
        return ColumnRule(heading=[find(name) or name for name in rule.heading])
    if rule.filled:
        return ColumnRule(filled=find(rule.filled))
    if rule.year_month_day:
        return ColumnRule(year_month_day=[find(name) or name for name in rule.year_month_day])
    groups = []
    for names in rule.first or [rule.headers]:
        present = list(dict.fromkeys(filter(None, map(find, names))))
        # A time of day is nothing without its date, which comes first.
        if len(present) > 1 or (present and find(names[0])):
            groups.append(present)
    if len(groups) > 1:
        return ColumnRule(first=groups)
    return ColumnRule(join=groups[0]) if groups else None


def _no_such_column(name: str, headers: HeaderFinder) -> str:
    by_lower = {header.lower(): header for header in headers.headers}
    close = get_close_matches(name.lower(), by_lower, n=1)
    return f'there is no column "{name}"' + (
        f'; did you mean "{by_lower[close[0]]}"?' if close else "."
    )


def title_lines(sheet: Sheet) -> list[str]:
    """The lines above the header that hold anything."""
    return [line for row in sheet.preamble if (line := " ".join(" ".join(row).split()))]


def split_label(cell: str) -> tuple[str, str]:
    """What stands before and after the colon of "Machine: P1"."""
    cell = cell.replace("\N{FULLWIDTH COLON}", ":")
    label, _, value = cell.replace("=", ":", ":" not in cell).partition(":")
    return label, value


def preamble_value(sheet: Sheet, label: str) -> str | None:
    """What follows the label above the header, after a colon or in the next cell."""
    for row in sheet.preamble:
        cells = [cell.strip() for cell in row if cell.strip()]
        for position, cell in enumerate(cells):
            name, value = split_label(cell)
            if normalise_header(name) == normalise_header(label):
                return value.strip() or "".join(cells[position + 1 : position + 2]) or None
    return None


def _add_synonyms(
    columns: dict[str, ColumnRule], headers: HeaderFinder, settled: set[str], is_export: bool
) -> None:
    synonyms = load_data("synonyms")["fields"]
    used = {header for rule in columns.values() for header in rule.headers}
    for by_own_name in (True, False):
        for field in LOG_FIELDS.names:
            # A profile has already chosen among its export's many dates.
            is_barred = is_export and field in (*TIME_FIELDS, "duration_hours") and not by_own_name
            if field in columns or field in settled or is_barred or field not in synonyms:
                continue
            for name in [field] if by_own_name else _spellings(field, synonyms[field]):
                header = headers.find(name)
                if header and (by_own_name or header not in used) and _suits(field, header):
                    group = _with_time_of_day(field, header, headers, used)
                    columns[field] = ColumnRule(join=group)
                    used.update(group)
                    break


def _suits(field: str, header: str) -> bool:
    """A meter may count kilometres or cycles."""
    return field != "meter_hours" or not split_unit(header)[1] or unit_in_header(header) == "hours"


def _spellings(field: str, synonyms: list[str]) -> list[str]:
    if field in TIME_FIELDS:
        return [*synonyms, *(pair[0] for pair in _split_pairs(field) if pair[0] != "date")]
    if field == "duration_hours":
        units = ("hours", "hrs", "h", "minutes", "mins", "min", "seconds", "sec", "s", "days")
        return [f"{name} {unit}" for name in synonyms for unit in (*units, "")]
    return synonyms


def _split_pairs(field: str) -> list[list[str]]:
    return [[f"{field} date", f"{field} time"], *load_data("synonyms")["split"].get(field, [])]


def _with_time_of_day(field: str, header: str, headers: HeaderFinder, used: set[str]) -> list[str]:
    if field not in TIME_FIELDS:
        return [header]
    stem = split_unit(header)[0].lower()
    twin = stem.replace("date", "time") if "date" in stem else f"{stem} time"
    for date_name, time_name in [*_split_pairs(field), (header, twin)]:
        day, clock = headers.find(date_name), headers.find(time_name)
        if day and clock and day != clock and header in (day, clock) and not {day, clock} & used:
            return [day, clock]
    return [header]


def _source_rules(source: Source, headers: HeaderFinder, faults: dict[str, str]) -> list[RowRule]:
    rules = []
    for table, filters in (("keep", source.keep), ("ignore", source.ignore)):
        for name, values in filters.items():
            if header := headers.find(name):
                reason = f"Left out by {header} under [source.{table}]."
                rules.append(RowRule(when={header: values}, invert=table == "keep", reason=reason))
            else:
                faults[table] = f"For [source.{table}], {_no_such_column(name, headers)}"
    return rules


def _applicable(rules: list[RowRule], headers: HeaderFinder, overridden: set[str]) -> list[RowRule]:
    """Rules whose columns are all there. A source's own filter replaces a profile's `keep`."""
    taken = {headers.find(name) for name in overridden}
    applicable = []
    for rule in rules:
        when = {headers.find(name): values for name, values in rule.when.items()}
        if None not in when and not (rule.invert and taken & when.keys()):
            applicable.append(rule.model_copy(update={"when": when}))
    return applicable


def _cancelled(headers: HeaderFinder) -> list[RowRule]:
    usual = load_data("synonyms")["cancelled"]
    return [
        RowRule(when={header: usual["values"]}, reason=CANCELLED)
        for name in usual["headers"]
        if (header := headers.find(name))
    ]
