"""Keeps a source's reading the same from one export to the next."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import MAPPED_FIELDS
from wearline.schemas.header_words import Language
from wearline.schemas.settings.source import ColumnRule, Source
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.candidates import NO_COLUMN
from wearline.transforms.logs.inference.inferring import (
    DEFAULT_SOURCE,
    free_name,
    infer_reading,
    plain_reading,
)
from wearline.transforms.logs.inference.readings import SETTING_OF_FIELD, Reading, block_key
from wearline.transforms.logs.inference.sheets import are_alike, likeness
from wearline.transforms.logs.mapping.columns import REQUIRED, HeaderFinder, Mapping
from wearline.transforms.logs.mapping.sheet_plans import best_sheet, map_sheets, named_sheets
from wearline.transforms.messages.logs.reading import ColumnsChanged

# A row with no id is known by these, so a new column for one would make old events look new.
_IDENTIFYING = ("event_id", "component", "code", "description")


@dataclass(frozen=True)
class Settled:
    """A file's block, if it has one, and its reading."""

    block: Source | None
    reading: Reading
    change: ColumnsChanged | None = None


def nearest_reading(
    sheets: Sequence[Sheet], block: Source | None, earlier: Sequence[Reading]
) -> tuple[Reading, Sheet] | None:
    """The earlier reading under the same block whose headers are most like a sheet's."""
    pairs = [
        (reading, sheet)
        for reading in earlier
        for sheet in sheets
        if reading.block_key == block_key(block) and _is_its_successor(sheet, reading)
    ]
    return max(pairs, key=lambda pair: likeness(pair[0].headers, pair[1].headers), default=None)


def _is_its_successor(sheet: Sheet, reading: Reading) -> bool:
    """A user may add many columns to an export. Its asset and its start stay."""
    find = HeaderFinder(sheet.headers).find
    needed = [h for name in REQUIRED for h in reading.rules.get(name, NO_COLUMN).headers]
    staying = [header for header in reading.headers if find(header)]
    has_its_core = (
        needed and all(map(find, needed)) and 3 * len(staying) >= 2 * len(reading.headers)
    )
    return bool(has_its_core) or are_alike(reading.headers, sheet.headers)


def confirmed_reading(
    sheets: Sequence[Sheet],
    block: Source | None,
    file_name: str,
    confirmed: Sequence[Source],
    earlier: Sequence[Reading],
    languages: Sequence[Language],
) -> Settled | None:
    """The reading by the confirmed block that the file's columns fit, if one does."""
    if block and not block.confirmed:
        return None
    block, lost = _confirmed_block(sheets, block, confirmed, file_name)
    if block is None:
        return None
    if not lost:
        return Settled(block, plain_reading(sheets, block, file_name, infers=True))
    # Only what the missing columns held is looked for again.
    opened = block if block.profile else _open_only(block, lost)
    found = settle_reading(sheets, opened, file_name, earlier, languages)
    return replace(found, change=ColumnsChanged(tuple(lost.values()), (), ()))


def changed_reading(
    sheets: Sequence[Sheet], block: Source, file_name: str, languages: Sequence[Language]
) -> Settled:
    """By a confirmed block that the user has changed. Only what its values mean is inferred."""
    opened = _open_only(block, _mapping(sheets, block, file_name).columns)
    return Settled(block, settle_reading(sheets, opened, file_name, (), languages).reading)


def _open_only(block: Source, fields: Collection[str]) -> Source:
    """So that inference gives no other field a column."""
    closed = {name: NO_COLUMN for name in MAPPED_FIELDS if name not in fields}
    return block.model_copy(update={"columns": closed | block.columns})


def settle_reading(
    sheets: Sequence[Sheet],
    block: Source | None,
    file_name: str,
    earlier: Sequence[Reading],
    languages: Sequence[Language],
) -> Settled:
    """The reading of an earlier file with these columns, or else a new one."""
    pinned = nearest_reading(sheets, block, [reading for reading in earlier if reading.infers])
    is_same = pinned and likeness(pinned[0].headers, pinned[1].headers) == 1
    if pinned and is_same and _fits(sheets, pinned[0], block, file_name):
        return Settled(block, pinned[0])
    kept, change = _still_there(*pinned) if pinned else ({}, None)
    reading = infer_reading(sheets, block, file_name, languages, kept)
    if pinned:
        return Settled(block, _carried_over(pinned[0], reading, kept), change)
    return Settled(block, reading if block else _with_own_source(reading, earlier))


def _with_own_source(reading: Reading, earlier: Sequence[Reading]) -> Reading:
    """Another layout about other assets is another system's, whose order numbers are its own."""
    name = reading.inferred.name
    namesakes = [each for each in earlier if each.inferred.name == name and each.some_assets]
    if name != DEFAULT_SOURCE or not reading.some_assets or not namesakes:
        return reading
    if any(set(each.some_assets) & set(reading.some_assets) for each in namesakes):
        return reading
    name = free_name(name, {each.inferred.name for each in earlier})
    return reading.model_copy(
        update={"inferred": reading.inferred.model_copy(update={"name": name})}
    )


def _fits(sheets: Sequence[Sheet], reading: Reading, block: Source | None, file_name: str) -> bool:
    mapping = _mapping_if_any(sheets, reading.applied_to(block), file_name)
    return mapping is not None and not mapping.faults


def _mapping(sheets: Sequence[Sheet], source: Source, file_name: str) -> Mapping:
    return best_sheet(map_sheets(named_sheets(sheets, source), source, file_name, infers=True))[1]


def _mapping_if_any(sheets: Sequence[Sheet], source: Source, file_name: str) -> Mapping | None:
    """None if the file has none of the source's sheets."""
    try:
        named = named_sheets(sheets, source)
    except UnreadableFileError:
        return None
    return _mapping(named, source, file_name)


def _confirmed_block(
    sheets: Sequence[Sheet], named: Source | None, confirmed: Sequence[Source], file_name: str
) -> tuple[Source | None, dict[str, str]]:
    """The block that the file's columns fit, less its rules for columns that have gone.

    With it come those columns, by field. The block that names the file is tried first.
    """
    others = [block for block in confirmed if block != named and not block.is_database]
    mapped = [
        (block, mapping)
        for block in ([named] if named else []) + others
        if (mapping := _mapping_if_any(sheets, block, file_name))
    ]
    for block, mapping in mapped:
        is_named = block is named
        if not mapping.faults and (is_named or _can_claim_files(block)):
            return block, {}
    for block, mapping in mapped:
        is_only_choice = block is named and (
            block.is_database or not mapping.faults.keys() & block.columns.keys()
        )
        if is_only_choice or len(mapping.headers) >= max(3, 2 * len(mapping.faults)):
            gone = {name: rule for name, rule in block.columns.items() if name in mapping.faults}
            columns = {name: rule for name, rule in block.columns.items() if name not in gone}
            lost = {name: " + ".join(rule.headers) or name for name, rule in gone.items()}
            if lost or block is named:
                return block.model_copy(update={"columns": columns}), lost
    return None, {}


def _can_claim_files(block: Source) -> bool:
    """Usual headers fit any block, so only its own columns or its profile's can claim a file."""
    return bool(block.profile or any(rule.headers for rule in block.columns.values()))


def same_identity(reading: Reading) -> dict[str, ColumnRule]:
    """What a later file must leave unread, so that its rows match the events that are known."""
    read = {field.field for field in reading.fields}
    if "event_id" in read or not read:
        return {}
    return {name: NO_COLUMN for name in _IDENTIFYING if name not in read}


def _still_there(
    reading: Reading, sheet: Sheet
) -> tuple[dict[str, ColumnRule], ColumnsChanged | None]:
    find, find_old = HeaderFinder(sheet.headers).find, HeaderFinder(reading.headers).find
    new = tuple(h for h in sheet.headers if not find_old(h) and not h.startswith("(column "))
    gone = tuple(h for h in reading.headers if not find(h) and not h.startswith("(column "))
    kept = same_identity(reading)
    if reading.is_unconfirmed:
        kept |= {n: rule for n, rule in reading.rules.items() if all(map(find, rule.headers))}
    lost = tuple(h for h in gone if any(h in rule.headers for rule in reading.rules.values()))
    change = ColumnsChanged(lost, tuple(h for h in gone if h not in lost), new)
    return kept, change if new or gone else None


def _carried_over(old: Reading, new: Reading, kept: dict[str, ColumnRule]) -> Reading:
    """What was decided about the columns that have stayed."""
    update = {key: getattr(old.inferred, key) for key in ("name", "lookalike_rows")}
    for name, key in SETTING_OF_FIELD.items():
        if name in kept and getattr(old.inferred, key):
            update[key] = getattr(old.inferred, key)
    before = {field.field: field for field in old.fields if field.field in kept}
    return new.model_copy(
        update={
            "inferred": new.inferred.model_copy(update=update),
            "fields": [before.get(field.field, field) for field in new.fields],
        }
    )
