"""For each field that is read: from where, on what basis, and why."""

from wearline.schemas.events import TIME_FIELDS
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.inference.readings import SETTING_OF_FIELD, Basis, FieldReading
from wearline.transforms.logs.inference.whole_table import Rival, TableReading
from wearline.transforms.logs.mapping.columns import Mapping
from wearline.transforms.messages.logs import rules as words
from wearline.transforms.messages.logs.clues import Why, evidence_of


def field_readings(
    mapping: Mapping,
    block: Source,
    inferred: Source,
    table: TableReading | None,
) -> list[FieldReading]:
    found = []
    for name, resolved in mapping.columns.items():
        rule = block.columns.get(name) or inferred.columns.get(name)
        if rule is None and mapping.profile and not resolved.headers:
            rule = mapping.profile.columns.get(name)
        basis = _basis(name, mapping, block, inferred)
        choice = table.choices.get(name) if table else None
        because = words.basis_words(
            _basis(name, mapping, block, Source(name=block.name, columns=inferred.columns)),
            mapping.profile,
        )
        news = (
            [c for c in choice.clues if not because or c.why is not Why.USUAL_HEADER]
            if choice
            else []
        )
        clues = evidence_of(news) if choice and (basis == "inferred" or not because) else ""
        meanings = words.meanings_words(name, block, inferred)
        found.append(
            FieldReading(
                field=name,
                read_from=words.rule_words(rule if rule and not rule.headers else resolved),
                basis=basis,
                evidence=" ".join(filter(None, (because, clues, meanings))),
                alternative=_alternative(name, table),
            )
        )
    return found


def _basis(name: str, mapping: Mapping, block: Source, inferred: Source) -> Basis:
    has_meanings = name in SETTING_OF_FIELD and getattr(inferred, SETTING_OF_FIELD[name])
    has_meanings = has_meanings or (name == "duration_hours" and inferred.only_downtime)
    if (
        name in inferred.columns
        or has_meanings
        or inferred.ignore.keys() & {*mapping.columns[name].headers}
    ):
        return "inferred"
    if name in block.columns:
        return "setting"
    is_profiles = mapping.profile and name in (*mapping.profile.columns, "unit_of_duration")
    return "profile" if is_profiles else "header"


def _alternative(name: str, table: TableReading | None) -> str | None:
    if table is None:
        return None
    # A rival way to time the stops stands beside the last of the fields that time them.
    timing = [each for each in TIME_FIELDS if each in table.choices]
    rival = table.rivals.get(
        "duration_hours" if name == timing[-1] else name if name not in timing else ""
    )
    return rival_words(rival) if rival else None


def rival_words(rival: Rival) -> str:
    choices = rival.candidate.choices
    return words.candidate_words({name: choice.rule for name, choice in choices.items()})
