"""What a reading is not sure of, and the question to ask where nothing decides."""

from collections.abc import Iterator

import numpy as np

from wearline.schemas.errors import Answer, UnclearFileError
from wearline.schemas.events import LENGTH_FIELDS, TIME_FIELDS
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.inference.candidates import Candidate
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.evidence import rival_words
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, MOST, follows_from
from wearline.transforms.logs.inference.sheets import Layout
from wearline.transforms.logs.inference.whole_table import Rival, TableReading
from wearline.transforms.logs.source_toml import change_text
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs import reading as said
from wearline.transforms.messages.logs.clues import Why
from wearline.transforms.messages.logs.rules import candidate_words

_TIED_POINTS = 0.25
_WARNED_POINTS = 1.0
_MOST_FAILURES_A_DAY = 4
_FROM_THE_LOOK = {Why.IN_FIVES, Why.IN_QUARTERS, Why.PARTS_OF_A_DAY, Why.HOURS_WOULD_OVERLAP}


def question_about(table: TableReading) -> UnclearFileError | None:
    """Only where two readings tie, and no header speaks for the first."""
    for name, best in (("asset_id", table.assets), ("duration_hours", table.downtime)):
        rival = table.rivals.get(name)
        if not rival or rival.margin > _TIED_POINTS or rival.objection:
            continue
        rules = {field: choice.rule for field, choice in rival.candidate.choices.items()}
        own = [choice for field, choice in best.choices.items() if choice.rule != rules.get(field)]
        is_named = any(choice.is_named for choice in own)
        if own and (not is_named or _are_far_apart(table, rival)):
            finding = said.TwoReadings(name)
            answers = [_answer(name, each) for each in (best, rival.candidate)]
            return UnclearFileError(finding.sentence(), finding.question(), answers)
    return None


def _are_far_apart(table: TableReading, rival: Rival) -> bool:
    """Whether two ways to time the stops differ several times over."""
    other = rival.candidate
    if not isinstance(other, Downtime) or other.lasted is None or table.downtime.lasted is None:
        return False
    low, high = sorted(np.nansum(np.abs(each)) for each in (other.lasted, table.downtime.lasted))
    return bool(high > 3 * low) and rival.margin < 0.1


def _answer(name: str, candidate: Candidate) -> Answer:
    rules = {field: choice.rule for field, choice in candidate.choices.items()}
    return Answer(candidate_words(rules), _changes(name, candidate))


def _changes(name: str, candidate: Candidate) -> tuple[str, ...]:
    fields = TIME_FIELDS if name == "duration_hours" else (name,)
    choices = candidate.choices
    return tuple(
        change_text(field, choices[field].rule if field in choices else None) for field in fields
    )


def doubts_about(
    table: TableReading, layouts: list[Layout], block: Source, inferred: Source
) -> Iterator[Finding]:
    """The gravest first."""
    if table.assets.choices["asset_id"].rule.file_name and "asset_id" in inferred.columns:
        yield said.OneAssetAssumed()
    for name, rival in sorted(table.rivals.items(), key=lambda item: item[1].margin):
        yield _on_rival(name, rival, table)
    if duration := table.choices.get("duration_hours"):
        clue = next((clue for clue in duration.clues if clue.why in _FROM_THE_LOOK), None)
        if clue and inferred.duration_unit:
            yield said.DurationUnitInferred(duration.rule.headers[0], inferred.duration_unit, clue)
    yield from _on_unnamed_times(table, inferred)
    for header in (h for h, values in inferred.ignore.items() if values == [""]):
        yield said.RowsOfAnotherSort(header, 1 - table.sample.columns[header].filled)
    yield from _on_figures(table, block)
    names = tuple(sheet.name or "" for sheet in table.sample.sheets)
    are_sites = all("site" in table.sample.lexicon.header_meanings(name) for name in names)
    if (
        are_sites
        and len(names) > 1
        and follows_from(table.assets.codes, table.sample.sheet_of_row) < MOST
    ):
        yield said.AssetsOnSeveralSheets(names)
    for other in layouts[1:]:
        is_like_a_log = other.points > max(8.0, 0.7 * layouts[0].points)
        if is_like_a_log and other.known.faults:
            yield said.SheetsLikeALog(tuple(sheet.name or "" for sheet in other.sheets))


def _on_rival(name: str, rival: Rival, table: TableReading) -> Finding:
    changes, words = _changes(name, rival.candidate), rival_words(rival)
    if rival.objection:
        return said.DowntimeNotCounted(words, rival.objection, changes)
    if rival.margin > _WARNED_POINTS:
        return said.RunnerUp(name, words, changes)
    close = {"asset_id": said.AssetInDoubt, "kind": said.KindInDoubt}
    return close.get(name, said.DowntimeInDoubt)(name, words, changes)


def _on_unnamed_times(table: TableReading, inferred: Source) -> Iterator[Finding]:
    lengths = {n: table.choices[n] for n in LENGTH_FIELDS if n in table.choices}
    is_backed = len(lengths) > 1 or any(choice.is_named for choice in lengths.values())
    for name, choice in lengths.items() if not is_backed else ():
        if name in inferred.columns and "duration_hours" not in table.rivals:
            yield said.DowntimeFromValuesAlone(name, choice.rule.headers[-1])


def _on_figures(table: TableReading, block: Source) -> Iterator[Finding]:
    found = table.outline
    if found.rows < 3 * ENOUGH_ROWS:
        return
    if found.assets > 0.9 * found.rows and table.sample.share_of_rows == 1:
        yield said.AssetsHardlyRepeat(found.assets, found.rows)
    if found.availability is not None and found.availability < 0.7:
        yield said.AvailabilityImplausible(found.availability)
    kinds = table.kinds
    of_row = kinds.of_row if kinds and kinds.of_row is not None else np.array([""])
    failures = found.rows * np.isin(of_row, ("corrective", "")).mean() / table.sample.share_of_rows
    per_day = failures / found.assets / max(1.0, found.window_hours / 24)
    if per_day > _MOST_FAILURES_A_DAY and "only_downtime" not in table.settings:
        yield said.KindOfStopsInDoubt(float(per_day))
    header = kinds.choices["kind"].rule.join if kinds else None
    column = table.sample.columns.get(header[0]) if header else None
    keeps_blanks = column and "" not in block.ignore.get(column.header, ())
    if column and keeps_blanks and column.filled < 0.7 and kinds and kinds.of_row is not None:
        yield said.KindOftenBlank(column.header, 1 - column.filled)
    if kinds and kinds.of_row is not None and not np.isin(kinds.of_row, ("corrective", "")).any():
        yield said.NoKindIsCorrective(kinds.choices["kind"].rule.headers[0])
