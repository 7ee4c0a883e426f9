"""From a file's sheets to a reading: what the settings, profiles and usual headers leave open."""

from collections.abc import Collection, Sequence
from collections.abc import Mapping as MappingOf
from functools import partial
from itertools import chain, count
from typing import Any

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import LENGTH_FIELDS, MAIN_FIELDS, MAPPED_FIELDS, TIME_FIELDS
from wearline.schemas.header_words import Language
from wearline.schemas.settings.database import pulled_source
from wearline.schemas.settings.source import ColumnRule, Source
from wearline.transforms.logs.formats.headers import normalise_header, split_unit
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.candidates import NO_COLUMN, Given
from wearline.transforms.logs.inference.evidence import field_readings
from wearline.transforms.logs.inference.readings import Reading, block_key, completed
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, SampledColumn
from wearline.transforms.logs.inference.sheets import Layout, read_layouts
from wearline.transforms.logs.inference.weak_points import doubts_about, question_about
from wearline.transforms.logs.inference.whole_table import TableReading
from wearline.transforms.logs.mapping.columns import Mapping, end_is_paperwork, map_sheet
from wearline.transforms.logs.mapping.sheet_plans import best_sheet, map_sheets, named_sheets
from wearline.transforms.logs.mapping.value_words import kind_of
from wearline.transforms.messages.logs.reading import NoDates, NoRows, TableSort

DEFAULT_SOURCE = "log"
# Inference has an opinion on these. The others are read from usual headers alone.
_JUDGED = {*MAIN_FIELDS, "event_id", "asset_type", "site", "component"}
_JUDGED |= {"resolution", "code", "cost", "meter_hours"}


def free_name(stem: str, taken: Collection[str]) -> str:
    """A name for a new source: `log`, or else `log_2`, `log_3` and so on."""
    numbered = (f"{stem}_{number}" for number in count(2))
    return next(name for name in chain([stem], numbered) if name not in taken)


def plain_reading(
    sheets: Sequence[Sheet], block: Source | None, file_name: str, infers: bool
) -> Reading:
    """The reading that the settings, profiles and usual headers give by themselves."""
    source = block or Source(name=DEFAULT_SOURCE)
    sheet, mapping = best_sheet(map_sheets(named_sheets(sheets, source), source, file_name, infers))
    return Reading(
        headers=list(sheet.headers),
        block_key=block_key(block),
        inferred=Source(name=_name(block, mapping)),
        infers=infers,
        fields=[]
        if mapping.faults
        else field_readings(mapping, source, Source(name=source.name), None),
    )


def infer_reading(
    sheets: Sequence[Sheet],
    block: Source | None,
    file_name: str,
    languages: Sequence[Language],
    kept: MappingOf[str, ColumnRule],
) -> Reading:
    """`kept` are rules of an earlier reading that must stay.

    Raises UnreadableFileError if the file is no log, and UnclearFileError if it may be two.
    """
    source = block or Source(name=DEFAULT_SOURCE)
    named = named_sheets(sheets, source)
    layouts = read_layouts(named, source, languages, partial(_known, source, file_name, kept))
    layout, table = layouts[0], layouts[0].reading
    has_own_faults = layout.known.faults.keys() & {*source.columns, "keep", "ignore"}
    is_known = not layout.known.faults
    if has_own_faults or (table is None and any(not each.known.faults for each in layouts)):
        # With no headers it is no precedent: a later file may have the rows that this one lacks.
        return plain_reading(sheets, block, file_name, True).model_copy(update={"headers": []})
    if table is None:
        sheet = best_sheet([(each.sheets[0], each.known) for each in layouts])[0]
        has_rows = next(sheet.chunks(), None) is not None
        finding = NoDates(sheet.headers, sheet.header_row) if has_rows else NoRows()
        raise UnreadableFileError(finding.sentence())
    if table.no_log and "started_at" not in layout.given.settled:
        # Usual headers vouch for a log, unless nothing but measurements stands beside them.
        is_bare = not table.choices.keys() & {"kind", "description", "cost", "component", "code"}
        if not is_known or (is_bare and table.no_log.sort is TableSort.MEASUREMENTS):
            raise UnreadableFileError(table.no_log.sentence(), offer=table.no_log.offer())
    if not is_known and (question := question_about(table)):
        raise question

    rules = _rules(table, layout, kept, source, file_name)
    inferred = _inferred_source(rules, table, layout, source, file_name)
    if others := _sheets_to_pass_over(layouts, completed(source, inferred), file_name):
        inferred = inferred.model_copy(update={"sheets": others})
    mapping = map_sheet(layout.sheets[0], completed(source, inferred), file_name, True)
    return Reading(
        headers=list(layout.sheets[0].headers),
        block_key=block_key(block),
        inferred=inferred.model_copy(update={"name": _name(block, mapping)}),
        rules=rules,
        some_assets=_some_assets(table, mapping),
        languages=[language.name for language in table.sample.lexicon.value_languages],
        upkeep=table.kinds.upkeep if table.kinds else None,
        date_order=table.date_order[0] if table.date_order else None,
        date_order_evidence=table.date_order[1].words() if table.date_order else "",
        fields=field_readings(mapping, source, inferred, table),
        least_sure=min(
            (name for name in table.choices if name in MAIN_FIELDS and name in inferred.columns),
            key=lambda name: table.choices[name].points,
            default="",
        ),
        doubts=[doubt.as_note() for doubt in doubts_about(table, layouts, source, inferred)],
    )


def _some_assets(table: TableReading, mapping: Mapping) -> list[str]:
    if "event_id" not in mapping.columns or "asset_id" not in mapping.columns:
        return []
    names = table.sample.reader.text(mapping.columns["asset_id"], "asset_id")
    return [name.lower() for name, _ in SampledColumn("", names, table.sample.lexicon).commonest]


def _name(block: Source | None, mapping: Mapping) -> str:
    return block.name if block else mapping.profile.name if mapping.profile else DEFAULT_SOURCE


def _known(
    source: Source, file_name: str, kept: MappingOf[str, ColumnRule], sheet: Sheet
) -> tuple[Mapping, Given]:
    with_kept = source.model_copy(update={"columns": {**kept, **source.columns}})
    known = map_sheet(sheet, with_kept, file_name, with_other_labels=True)
    settled = {name: NO_COLUMN for name, rule in with_kept.columns.items() if rule == NO_COLUMN}
    usual = {}
    for name, rule in known.columns.items():
        is_own_name = [normalise_header(split_unit(h)[0]) for h in rule.headers] == [
            normalise_header(name)
        ]
        is_profiles = known.profile is not None and name in known.profile.columns
        if (
            name in with_kept.columns
            or is_profiles
            or name not in _JUDGED
            or (is_own_name and _is_ours(name, sheet))
        ):
            settled[name] = rule
        else:
            usual[name] = rule
    if known.faults:  # Where the usual headers fail, a name may serve better than their id.
        usual.pop("asset_id", None)
    if known.profile and "started_at" in settled and settled.keys() & LENGTH_FIELDS:
        settled = dict.fromkeys(TIME_FIELDS, NO_COLUMN) | settled
    rules = [rule for rule in known.ignore if rule.planned_only]
    filtered = {*source.keep, *source.ignore, *(header for rule in rules for header in rule.when)}
    return known, Given(settled, usual, filtered, has_status_rules=bool(known.no_stop))


def _is_ours(name: str, sheet: Sheet) -> bool:
    """Whether a header is our field's name on purpose. "Kind" and "Asset ID" may be chance."""
    return "started_at" in {
        header.lower().replace(" ", "_") for header in sheet.headers
    } or name in ("asset_type", "duration_hours", "meter_hours")


def _rules(
    table: TableReading,
    layout: Layout,
    kept: MappingOf[str, ColumnRule],
    source: Source,
    file_name: str,
) -> dict[str, ColumnRule]:
    """The rule of each field that is read, or that a usual header must be kept from."""
    given, profile = layout.given, layout.known.profile
    chosen = {name: choice.rule for name, choice in table.choices.items()}
    rules = {n: rule for n, rule in chosen.items() if rule != given.settled.get(n)}
    used = {header for rule in chosen.values() for header in rule.headers}
    for name, rule in given.usual.items():
        has_no_say = table.sample.size < ENOUGH_ROWS or any(
            h not in table.sample.columns for h in rule.headers
        )
        if name not in chosen:
            rules[name] = rule if has_no_say and used.isdisjoint(rule.headers) else NO_COLUMN
    if profile:  # Common sense has overruled its times.
        rules |= {
            n: NO_COLUMN
            for n in TIME_FIELDS
            if n not in chosen
            and layout.known.columns.get(n)
            and n in given.settled
            and table.rivals.get("duration_hours")
            and table.rivals["duration_hours"].objection
        }
        if "started_at" in rules and "repair_started_at" in given.settled:
            rules["repair_started_at"] = NO_COLUMN
    if pulled_source(file_name) and rules.get("asset_id", NO_COLUMN).file_name:
        rules["asset_id"] = ColumnRule(constant=source.name)
    return {name: rule for name, rule in {**rules, **kept}.items() if name not in source.columns}


def _inferred_source(
    rules: dict[str, ColumnRule],
    table: TableReading,
    layout: Layout,
    source: Source,
    file_name: str,
) -> Source:
    """Only what the usual headers would not give, so that they keep their own rules and notes."""
    sheet, known = layout.sheets[0], map_sheet(layout.sheets[0], source, file_name, True)
    columns = {n: rule for n, rule in rules.items() if rule != known.columns.get(n, NO_COLUMN)}
    if end_is_paperwork(known, source) and "duration_hours" not in columns:
        columns.pop("ended_at", None)
    # A header that has lost its field must not slip into another.
    for _ in MAPPED_FIELDS:
        trial = source.model_copy(update={"columns": columns | source.columns})
        found = map_sheet(sheet, trial, file_name, True).columns
        strays = [n for n in found if n not in trial.columns and found[n] != known.columns.get(n)]
        strays += [n for n in known.columns if n not in found and n not in trial.columns]
        if not strays:
            break
        columns |= {name: rules.get(name, NO_COLUMN) for name in strays}
    return Source(
        name=source.name, columns=columns, **_settings(table, source, known, "kind" in columns)
    )


def _settings(
    table: TableReading, source: Source, known: Mapping, is_new_kind: bool
) -> dict[str, Any]:
    settings = {key: value for key, value in table.settings.items() if value}
    usual = known.profile.kinds if known.profile else {}
    if known.profile and known.profile.duration_unit and "duration_hours" in known.columns:
        settings.pop("duration_unit", None)
    listed = settings.get("kinds", {})
    adds_nothing = all(
        kind_of(value, {}, usual) == kind for kind in listed for value in listed[kind]
    )
    if adds_nothing and not is_new_kind:
        settings.pop("kinds", None)
    return {
        key: value for key, value in settings.items() if key == "ignore" or not getattr(source, key)
    }


def _sheets_to_pass_over(layouts: list[Layout], source: Source, file_name: str) -> list[str]:
    """The names of the log's sheets, if a sheet that is no log would be read beside them."""
    every = [sheet for layout in layouts for sheet in layout.sheets]
    read = [
        sheet for sheet, mapping in map_sheets(every, source, file_name, True) if not mapping.faults
    ]
    no_logs = [
        s
        for each in layouts[1:]
        if each.reading is None or each.reading.no_log
        for s in each.sheets
    ]
    if source.sheets or not any(sheet in no_logs for sheet in read):
        return []
    return [sheet.name for sheet in read if sheet.name and sheet not in no_logs]
