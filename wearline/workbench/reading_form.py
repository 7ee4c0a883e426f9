"""The lists of the reading page. A choice from one becomes a change, as `--set` takes it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from wearline.schemas.errors import UsageError
from wearline.schemas.events import MAIN_FIELDS, MAPPED_FIELDS
from wearline.schemas.settings.source import ColumnRule
from wearline.schemas.text import count_of
from wearline.transforms.logs.inference.readings import SETTING_OF_FIELD
from wearline.transforms.logs.inspect.changes import parse_change
from wearline.transforms.logs.inspect.inspection import Inspection
from wearline.transforms.logs.source_toml import rule_text, toml_value
from wearline.transforms.messages.labels import capital
from wearline.transforms.messages.logs.rules import rule_words
from wearline.workbench import wording
from wearline.workbench.forms import FOREIGN_FORM, Field

Choices = Sequence[tuple[str, str]]
_JOINED = ("asset_id", "started_at", "ended_at", "description", "resolution", "cost", "event_id")
_RULES_OFFERED = {
    "asset_id": (ColumnRule(file_name=r"(.+)\.\w+$"), ColumnRule(sheet_name=".+")),
    "started_at": (ColumnRule(end_less_duration=True),),
}
_MOST_VALUES = 60


@dataclass(frozen=True)
class Picker:
    """One line of the page. Each of its `lists` is a field with its choices."""

    label: str
    lists: Sequence[tuple[Field, Choices]]
    note: str = ""
    is_doubtful: bool = False
    is_shown: bool = True


def column_pickers(found: Inspection) -> Iterator[Picker]:
    """A picker for each log field, followed by those for how its cells are understood."""
    read = {each.field: each for each in found.reading.fields} if found.reading else {}
    if len(found.sheet_names) > 1:
        chosen = toml_value(found.source.sheets) if found.source.sheets else ""
        names = {toml_value([name]): name for name in found.sheet_names}
        names.setdefault(chosen, ", ".join(found.source.sheets))
        yield _setting("sheets", "Sheet", chosen, names | {"[]": "All that hold the log"})
    for name in sorted(MAPPED_FIELDS, key=list(wording.LOG_FIELDS).index):
        rule = found.source.columns.get(name) or found.mapping.columns.get(name)
        is_read, fault = name in found.mapping.columns, found.mapping.faults.get(name)
        reading = read.get(name)
        yield Picker(
            wording.LOG_FIELDS[name],
            _column_lists(name, rule, found),
            is_doubtful=bool(fault or (reading and reading.alternative)),
            is_shown=is_read or bool(fault) or name in MAIN_FIELDS,
        )
        if name == "duration_hours" and is_read:
            unit = found.source.duration_unit
            yield _setting("duration_unit", "Its unit", unit, wording.UNITS)
    source, is_refused = found.source, found.refusal is not None
    yield _setting("date_order", "Dates", source.date_order, wording.DATE_ORDERS)
    yield _setting("decimal", "Decimal mark", source.decimal, wording.MARKS, is_refused)
    yield _setting("blank_end", "A blank end", source.blank_end, wording.BLANK_ENDS, False)
    yield _setting("encoding", "Alphabet", source.encoding, wording.ENCODINGS, False)


def meaning_pickers(found: Inspection) -> dict[str, list[Picker]]:
    """Under the name of a column, a picker for each of its commonest values."""
    pickers = {}
    for name, meanings, otherwise in (
        ("kind", wording.KINDS, "corrective"),
        ("status", wording.STATUSES, "done"),
    ):
        if found.trial and (values := found.trial.summary.values[name][:_MOST_VALUES]):
            table, choices = SETTING_OF_FIELD[name], list(meanings.items())
            pickers[rule_words(found.mapping.columns[name])] = [
                Picker(
                    each.value,
                    [(_field(f"{table}:{each.value}", each.meaning or otherwise), choices)],
                    count_of(each.rows, "row"),
                    is_doubtful=each.meaning is None,
                )
                for each in values
            ]
    return pickers


def changes_in(posted: Mapping[str, str]) -> list[str]:
    """The changes made so far, and then those that this form adds."""
    try:
        changes = [
            str(change) for name in ("changes", "answer") for change in _listed(posted, name)
        ]
        for name, text in posted.items():
            if name.startswith("pick:") and text != posted[Field(name).was_name]:
                changes.append(_change(name, text, posted))
    except (ValueError, TypeError, KeyError):
        raise UsageError(FOREIGN_FORM) from None
    return _latest(changes)


def _listed(posted: Mapping[str, str], name: str) -> list[object]:
    return list(json.loads(posted.get(name) or "[]"))


def _change(name: str, text: str, posted: Mapping[str, str]) -> str:
    key, _, part = name.removeprefix("pick:").partition(":")
    if key in SETTING_OF_FIELD.values() and part:
        return f"{key}.{text}={toml_value(part)}"
    if key not in MAPPED_FIELDS:
        return f"{key}={text}"
    first, *others = (value for each, value in posted.items() if each.startswith(f"pick:{key}:"))
    if not first.startswith('"'):  # no column, or a rule
        return f"{key}={first or '[]'}"
    return f"{key}=[{', '.join(dict.fromkeys(filter(None, (first, *others))))}]"


def _latest(changes: Sequence[str]) -> list[str]:
    """A choice replaces earlier ones of its key. A new column also drops those about its cells."""
    kept: list[str] = []
    for text in changes:
        change = parse_change(text)
        if not change.part:
            replaced = (change.key, SETTING_OF_FIELD.get(change.key))
            kept = [earlier for earlier in kept if parse_change(earlier).key not in replaced]
        # A blank takes a choice back, except in a filter, where it stands for blank cells.
        if change.value != "" or change.key in ("keep", "ignore"):
            kept.append(text)
    return kept


def _column_lists(
    name: str, rule: ColumnRule | None, found: Inspection
) -> list[tuple[Field, Choices]]:
    """One list for each column that is joined, and a blank one with which to join another."""
    columns = [(toml_value(header), header) for header in found.sheet.headers]
    rules = [r for r in _RULES_OFFERED.get(name, ()) if found.sheet.name or not r.sheet_name]
    if rule and rule.join is None:
        rules = [rule, *(each for each in rules if rule_words(each) != rule_words(rule))]
        chosen = [rule_text(rule)]
    else:
        # The mapping has the file's own spelling of the headers.
        joined = found.mapping.columns.get(name, rule)
        chosen = [toml_value(header) for header in joined.headers] if joined else []
        chosen += [""] * (not chosen or name in _JOINED)
    first = [("", "No column"), *columns, *((rule_text(r), capital(rule_words(r))) for r in rules)]
    return [
        (_field(f"{name}:{place}", text), [("", "+"), *columns] if place else first)
        for place, text in enumerate(chosen)
    ]


def _setting(
    key: str, label: str, value: str | None, names: Mapping[str, str], is_shown: bool = True
) -> Picker:
    choices = {} if value else {"": "As the file shows"}
    choices |= {text: name for text, name in names.items() if text}
    lists = [(_field(key, value or ""), list(choices.items()))]
    return Picker(label, lists, is_shown=is_shown or bool(value))


def _field(name: str, text: str) -> Field:
    return Field(f"pick:{name}", text, text)
