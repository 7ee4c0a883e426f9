"""Which column tells repairs from planned work, and what each of its values means."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.candidates import (
    Candidate,
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.durations import Duration
from wearline.transforms.logs.inference.samples import MOST, RowSample, SampledColumn
from wearline.transforms.logs.inference.value_meanings import (
    flag_in_words,
    kind_in_words,
    plain_kind,
)
from wearline.transforms.logs.inference.word_index import tokens_of
from wearline.transforms.logs.mapping.value_words import kind_of
from wearline.transforms.messages.logs.clues import Clue, Why

_AGAINST = dict.fromkeys(("person", "shift", "cost", "unrelated", "location", "site"), -5.0)
_AGAINST |= {"component": -3.0, "asset": -2.0, "text": -2.5, "action": -2.5, "status": -1.5}
_MOST_VALUES = 80
_LEAST_POINTS = 1.8
_PLANNED = ("preventive", "inspection")

Listed = Mapping[str, Sequence[str]]


@dataclass(frozen=True, eq=False)
class Kinds(Candidate):
    """`of_row` holds each row's kind, or "" where it is not stated."""

    of_row: np.ndarray | None = None
    upkeep: str | None = None


def likely_kinds(
    sample: RowSample, given: Given, free: set[str], profiles: Listed, text: SampledColumn | None
) -> list[Kinds]:
    """Best first. `profiles` are the kinds that the profile lists."""
    if rule := given.settled.get("kind"):
        if not rule.headers:
            return []
        column = SampledColumn(rule.headers[0], sample.reader.text(rule, "kind"), sample.lexicon)
        found = _from_flags(column) or _from_words(column, given, profiles, sample, text, True)
        return [Kinds({"kind": FieldChoice(rule)}, found.settings, found.of_row, found.upkeep)]
    columns = [c for header, c in sample.columns.items() if header in free]
    candidates = [
        _from_flags(column) or _from_words(column, given, profiles, sample, text, False)
        for column in columns
        if column.distinct <= _MOST_VALUES or given.usual_clues("kind", [column.header])
    ]
    candidates += filter(None, map(_from_a_plan, columns))
    return sorted((c for c in candidates if c.points >= _LEAST_POINTS), key=lambda c: -c.points)


def kinds_by_layout(sample: RowSample, duration: Duration | None) -> Iterator[Kinds]:
    """With no column for it, the kind can show in the sheet or the column that a row is in."""
    names = [sheet.name or "" for sheet in sample.sheets]
    kinds = {name: kind_in_words(sample.lexicon, name, "preventive") for name in names}
    if "corrective" in kinds.values() and len(set(kinds.values()) - {None}) > 1:
        choice = FieldChoice(ColumnRule(sheet_name=".+"), (Clue(3, Why.SHEETS_NAME_KINDS),))
        of_row = np.array([kinds[name] or "" for name in names])[sample.sheet_of_row]
        yield Kinds({"kind": choice}, {"kinds": _listed(kinds)}, of_row)
    elif duration and (column := duration.planned_part):
        choice = FieldChoice(column_rule(column.header), (Clue(3, Why.HOLDS_PLANNED_STOPS),))
        listed = {"corrective": ["0", "0.0", "0,0", "0.00", "0,00"], "preventive": ["*"]}
        yield Kinds({"kind": choice}, {"kinds": listed})


def _listed(kinds: Mapping[str, str | None]) -> dict[str, list[str]]:
    listed, seen = defaultdict(list), set()
    for value, kind in kinds.items():
        if kind and "*" not in value and value != "?" and value.casefold() not in seen:
            listed[kind].append(value)
            seen.add(value.casefold())
    return dict(listed)


def _by_row(column: SampledColumn, kinds: Mapping[str, str | None]) -> np.ndarray:
    return np.array([*(kinds.get(value) or "" for value in column.values), ""])[column.codes]


def _from_flags(column: SampledColumn) -> Kinds | None:
    """A column such as "Planned?" or "Unscheduled"."""
    flags = {value: flag_in_words(column.lexicon, value) for value, _ in column.commonest}
    if not flags or column.share_where(lambda value: flags[value] is not None) < 0.95:
        return None
    yes = plain_kind(column.lexicon, column.header)
    if yes not in (*_PLANNED, "corrective") or (
        column.says("stop") and yes == "corrective" and not _denies_a_plan(column)
    ):
        return None
    no = "preventive" if yes == "corrective" else "corrective"
    if yes == "corrective" and not _denies_a_plan(column):
        no = ""  # What is no emergency may still be a repair.
    kinds = {value: yes if flag else no if flag is False else None for value, flag in flags.items()}
    clue = Clue(3.0 if no else 0.0, Why.FLAGS_KIND, (yes,))
    choice = FieldChoice(column_rule(column.header), (clue,))
    return Kinds({"kind": choice}, {"kinds": _listed(kinds)}, _by_row(column, kinds))


def _denies_a_plan(column: SampledColumn) -> bool:
    return bool(
        re.search(r"(?i)unplan|unsched|corre[ct]|curati|ungeplant|\bno[nt]?\b", column.header)
    )


def _from_a_plan(column: SampledColumn) -> Kinds | None:
    """Orders that a maintenance plan raised carry its number, and no others do."""
    is_plan = column.says("planned") and column.says("work", "id") and column.mean_length < 25
    if not is_plan or not 0.02 < column.filled < 0.98 or not column.share(r"^[^:/]*\d{2}") > MOST:
        return None
    if column.says("date", "time", "cost", "hours", "duration", "start", "end", "labour", "stop"):
        return None
    choice = FieldChoice(ColumnRule(filled=column.header), (Clue(2.5, Why.HAS_A_PLAN),))
    of_row = np.where(column.codes < 0, "", "preventive")
    return Kinds({"kind": choice}, {"kinds": {"preventive": ["yes"]}}, of_row)


def _from_words(
    column: SampledColumn,
    given: Given,
    profiles: Listed,
    sample: RowSample,
    text: SampledColumn | None,
    is_settled: bool,
) -> Kinds:
    lexicon, values = column.lexicon, [value for value, _ in column.commonest]
    usual = given.usual_clues("kind", [column.header])
    plain = {value: plain_kind(lexicon, _spelt_out(value, column.header)) for value in values}
    # Beside "breakdown", "maintenance" is planned. Beside "production", it is whose fault it was.
    upkeep = (
        "preventive" if any(kind_in_words(lexicon, v) == "corrective" for v in values) else None
    )
    kinds = {v: plain[v] or kind_in_words(lexicon, v, upkeep) for v in values}
    is_typed = is_settled or bool(usual) or (column.says("type") and column.says("work", "order"))
    has_planned = any(kind in _PLANNED for kind in kinds.values())
    for value in values:
        # In a list of causes, "other" is a failure like the rest.
        known = kind_of(value, {}, profiles)
        if known and (value.casefold() != "other" or is_settled or (usual and has_planned)):
            kinds[value] = plain[value] = known
    if not is_typed and _is_a_list_of_causes(column, plain):
        kinds = plain = {v: kind if _is_outright(column, v) else None for v, kind in plain.items()}
    codes = [v for v in values if is_typed and not kinds[v] and len(v) <= 6]
    by_use = _kinds_by_use(column, codes, sample, text)
    kinds |= by_use
    clues = [*usual, *_word_clues(column, plain | by_use, kinds, is_typed)]
    if by_use:
        clues.append(Clue(0, Why.CODES_BY_USE, (tuple(by_use),)))
    choice = FieldChoice(column_rule(column.header), tuple(clues))
    return Kinds({"kind": choice}, {"kinds": _listed(kinds)}, _by_row(column, kinds), upkeep)


def _spelt_out(value: str, header: str) -> str:
    """Under "Planned/Unplanned", a "U" is the header's word that begins so."""
    options = [part.strip() for part in header.split("/")] if "/" in header else []
    fitting = [option for option in options if option.casefold().startswith(value.casefold())]
    return fitting[0] if len(fitting) == 1 else value


def _is_a_list_of_causes(column: SampledColumn, plain: Mapping[str, str | None]) -> bool:
    return column.share_where(plain.get) < 0.6 and column.distinct > 8


def _is_outright(column: SampledColumn, value: str) -> bool:
    """As "Inspection" is, and not "Test bench 3"."""
    return 2 * len(column.lexicon.in_value(value)) > len(tokens_of(value))


def _word_clues(
    column: SampledColumn,
    plain: Mapping[str, str | None],
    kinds: Mapping[str, str | None],
    is_typed: bool,
) -> Iterator[Clue]:
    yield from header_clues(column.meanings, {"type": 1.5 if is_typed else 0.8, **_AGAINST})
    if not is_typed and not column.says("type", "cause", "planned", "stop"):
        yield from header_clues(column.meanings, {"failure": -2.0})  # The text reader has these.
    rows: Counter[str | None] = Counter()
    for value, count in column.commonest:
        rows[plain.get(value)] += count
    named = {kind for kind in rows if kind}
    known = column.share_where(kinds.get)
    if named - {"corrective"} or (named and column.says("type")):
        yield Clue(2.5 * known * column.filled, Why.NAMES_KINDS, (known,))
    if "corrective" in kinds.values() and named & {*_PLANNED, "other", "ignore"}:
        yield Clue(
            1.2 if "corrective" in named and named & {*_PLANNED} else 0.6, Why.TELLS_KINDS_APART
        )
    if {"corrective", "preventive"} <= named and rows[None] < 0.02 * column.rows:
        yield Clue(1.5 if column.distinct <= 6 else 0.5, Why.TELLS_KINDS_APART)
    if rows["ignore"] > 0.98 * column.rows:
        yield Clue(-9, Why.ONE_VALUE)
    elif column.share_meaning("running") > 0.15 and "corrective" in kinds.values():
        yield Clue(2.5, Why.TELLS_KINDS_APART)  # a log of states
    if not is_typed and not named - {"corrective"}:
        yield Clue(-3, Why.NAMES_FAULTS)
    yield Clue(
        -0.25 * np.log(max(1, column.distinct)) - 3 * (column.mean_length > 40), Why.HOLDS_PROSE
    )
    if column.distinct > max(5, column.rows / 2):
        yield Clue(-3, Why.NEVER_REPEATS)
    if is_typed and not named and column.share_meaning("equipment") > 0.5:
        yield Clue(-4, Why.NAMES_MACHINES)


def _kinds_by_use(
    column: SampledColumn, codes: list[str], sample: RowSample, text: SampledColumn | None
) -> dict[str, str]:
    """A site's own codes, by the plans that raise their orders or by what their texts say."""
    plans = [kinds.of_row for other in sample.columns.values() if (kinds := _from_a_plan(other))]
    found = {}
    for code in codes:
        rows = column.codes == column.values.index(code)
        if plans and plans[0] is not None and (plans[0][rows] == "preventive").mean() > 0.5:
            found[code] = "preventive"
        elif text and rows.sum() >= 3:
            some = text.codes[rows][:: max(1, rows.sum() // 60)]
            said = Counter(_kind_of_text(text, text.values[at]) for at in some if at >= 0)
            planned, faults = said["preventive"] + said["inspection"], said["corrective"]
            if planned >= max(3, 0.4 * len(some), 4 * faults):
                found[code] = max(_PLANNED, key=said.__getitem__)
    return found


def _kind_of_text(text: SampledColumn, value: str) -> str | None:
    return (
        kind_in_words(text.lexicon, value, "preventive")
        if "trade" not in text.lexicon.value_meanings(value)
        else plain_kind(text.lexicon, value)
    )
