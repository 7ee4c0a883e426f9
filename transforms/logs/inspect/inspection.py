"""A trial reading of a log, with the user's changes, and the block that would confirm it."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from wearline.schemas.errors import UnclearFileError, UnreadableFileError, UsageError
from wearline.schemas.settings.source import ColumnRule, Source
from wearline.transforms.logs.formats.sheets import Sheet, as_texts
from wearline.transforms.logs.inference.earlier_readings import Settled, changed_reading
from wearline.transforms.logs.inference.inferring import DEFAULT_SOURCE, free_name
from wearline.transforms.logs.inference.readings import Reading
from wearline.transforms.logs.inspect.changes import ReadingChange, changed, parse_change
from wearline.transforms.logs.inspect.trial import TrialReading, try_sheets
from wearline.transforms.logs.mapping.columns import Mapping, end_is_paperwork, map_sheet
from wearline.transforms.logs.mapping.sheet_plans import EMPTY, best_sheet, map_sheets, named_sheets
from wearline.transforms.logs.opening import (
    LogParams,
    by_confirmed_block,
    by_open_block,
    open_with_vocabulary,
)

_FIRST_ROWS = 200
_MOST_LISTED_KINDS = 40


@dataclass(frozen=True)
class Inspection:
    """There is either a `trial` or a `refusal`."""

    sheet: Sheet
    sheet_names: list[str]
    first_rows: dict[str, list[str | None]]
    """By header."""
    mapping: Mapping
    reading: Reading | None
    source: Source
    """The block that confirms this reading."""
    trial: TrialReading | None
    refusal: UnreadableFileError | None

    @property
    def question(self) -> UnclearFileError | None:
        return self.refusal if isinstance(self.refusal, UnclearFileError) else None


def inspect_log(
    path: Path,
    scratch: Path,
    params: LogParams,
    changes: Sequence[ReadingChange],
    taken: Collection[str],
) -> Inspection:
    """Read the log into the file `scratch`. A new block gets a name that is not yet `taken`.

    Raises UnreadableFileError only for a file that holds no table at all.
    """
    of_columns = [change for change in changes if not change.is_about_values]
    opened_by = changed(params.source or Source(name=DEFAULT_SOURCE), of_columns)
    if not (sheets := open_with_vocabulary(path, replace(params, source=opened_by))):
        raise UnreadableFileError(EMPTY)
    own = _own_block(sheets, params)
    block = changed(own or Source(name=DEFAULT_SOURCE), of_columns) if of_columns else own
    source, reading, trial, refusal = block or Source(name=DEFAULT_SOURCE), None, None, None
    try:
        settled = _settle(sheets, block, params, is_changed=bool(of_columns))
        reading, source = settled.reading, settled.reading.applied_to(settled.block)
        if of_values := [change for change in changes if change.is_about_values]:
            source = changed(source, of_values)
            settled = replace(settled, block=source.model_copy(update={"confirmed": True}))
        trial = try_sheets(sheets, settled, scratch, params)
    except UnreadableFileError as error:
        refusal = error
    sheet, mapping = _sheet_to_show(sheets, source, params.file_name, refusal)
    _refuse_idle_changes(changes, mapping, trial)
    source = _spelt_out(source, mapping, trial)
    chunk = next(sheet.chunks(), None)
    return Inspection(
        sheet=sheet,
        sheet_names=[each.name for each in sheets if each.name],
        first_rows={
            header: as_texts(chunk.cells[header][:_FIRST_ROWS] if chunk else []).to_pylist()
            for header in sheet.headers
        },
        mapping=mapping,
        reading=reading,
        source=source if own else _as_new_block(source, params.file_name, taken, changes),
        trial=trial,
        refusal=refusal,
    )


def _refuse_idle_changes(
    changes: Sequence[ReadingChange], mapping: Mapping, trial: TrialReading | None
) -> None:
    if trial is None:
        return
    for change in (change for change in changes if change.is_about_values):
        name = "kind" if change.key == "kinds" else "status"
        if name not in mapping.columns:
            raise UsageError(f"No column is read as the {name}. Add --set {name}=COLUMN.")
        written = {each.value for each in trial.summary.values[name]}
        parts = set(change.value.split(",")) if isinstance(change.value, str) else set()
        if len(parts) > 1 and parts <= written:
            raise UsageError(f'"{change.value}" is read as one value. Give a --set for each value.')


def _own_block(sheets: Sequence[Sheet], params: LogParams) -> Source | None:
    if params.source and not params.source.confirmed:
        return params.source
    try:
        found = by_confirmed_block(sheets, params.source, params)
    except UnreadableFileError:
        return params.source
    name = found.block.name if found and found.block else None
    return next((block for block in params.confirmed if block.name == name), None)


def _settle(
    sheets: Sequence[Sheet], block: Source | None, params: LogParams, is_changed: bool
) -> Settled:
    """Unlike a run, it never keeps to a reading that predates inference."""
    if not (block and block.confirmed and params.languages):
        return by_open_block(sheets, block, params)
    found = None if is_changed else by_confirmed_block(sheets, block, params)
    return found or changed_reading(sheets, block, params.file_name, params.languages)


def _sheet_to_show(
    sheets: Sequence[Sheet], source: Source, file_name: str, refusal: Exception | None
) -> tuple[Sheet, Mapping]:
    """A question is about the sheet that has the columns of its answers."""
    with suppress(UnreadableFileError):
        sheets = named_sheets(sheets, source)
    answered = source
    if isinstance(refusal, UnclearFileError):
        answered = changed(source, [parse_change(text) for text in refusal.answers[0].changes])
    sheet = best_sheet(map_sheets(sheets, answered, file_name, True))[0]
    return sheet, map_sheet(sheet, source, file_name, True)


def _spelt_out(source: Source, mapping: Mapping, trial: TrialReading | None) -> Source:
    """With the columns that usual headers gave, and all that the trial found."""
    # A profile's constants, such as the turbine's name, hold for this file alone.
    usual: dict[str, ColumnRule] = {} if mapping.profile else dict(mapping.columns)
    if end_is_paperwork(mapping, source):  # Naming it would make it the end.
        del usual["ended_at"]
    update: dict[str, object] = {"confirmed": True, "columns": usual | source.columns}
    if mapping.profile:
        update["profile"] = mapping.profile.name
    if trial:
        summary = trial.summary
        update["date_order"] = source.date_order or summary.date_order or summary.pin.date_order
        kinds = summary.values["kind"]
        if len(kinds) <= _MOST_LISTED_KINDS and not all(each.meaning for each in kinds):
            # The user can then move a value to the kind that it stands for.
            listed = [
                ReadingChange("kinds", each.meaning or "corrective", each.value) for each in kinds
            ]
            plain = [change for change in listed if not set(change.value) & set("*?")]
            update["kinds"] = changed(source, plain).kinds
    return source.model_copy(update=update)


def _as_new_block(
    source: Source, file_name: str, taken: Collection[str], changes: Sequence[ReadingChange]
) -> Source:
    """Its pattern lets dates and other numbers vary from export to export."""
    path, chosen = PurePath(file_name), {change.key for change in changes}
    pattern = re.sub(r"\d[-\d_. ]*\d|\d|[\[\]]", "*", path.stem).strip("*")
    stem = source.name if "name" in chosen else source.profile or source.name
    name = free_name(stem, taken)
    # A second download is "log (1).csv". In another source, its events would count twice.
    files = [f"{'*' * (not path.stem.startswith(pattern[:1]))}{pattern or path.stem}*{path.suffix}"]
    return source.model_copy(
        update={"name": name} | ({} if "files" in chosen else {"files": files})
    )
