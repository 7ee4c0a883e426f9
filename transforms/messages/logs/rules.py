"""A source's rules, in words."""

from collections.abc import Iterable, Mapping, Sequence

from wearline.schemas.events import TIME_FIELDS
from wearline.schemas.profiles.model import Profile
from wearline.schemas.settings.source import ColumnRule, Source
from wearline.schemas.text import some_of

FIELD_WORDS = {
    "event_id": "order number",
    "updated_at": "last change",
    "asset_id": "asset",
    "asset_type": "type of asset",
    "started_at": "start",
    "ended_at": "end",
    "duration_hours": "duration",
    "unit_of_duration": "unit of the duration",
    "diagnosed_at": "time of diagnosis",
    "repair_started_at": "start of the repair",
    "kind": "kind of work",
    "resolution": "work done",
    "code": "fault code",
    "meter_hours": "hour meter",
    "stopped": "sign of a stop",
}
_MEANING_WORDS = {"ignore": "ignored", "not_begun": "not begun"}


def field_words(name: str) -> str:
    return FIELD_WORDS.get(name, name.replace("_", " "))


def quoted(names: Iterable[str], most: int = 12) -> str:
    return some_of((f'"{name[:40]}"' for name in names), most)


def rule_words(rule: ColumnRule) -> str:
    """A plain column is its header alone, so that a query can test for it."""
    if rule.join is not None:
        return " + ".join(rule.join) or "no column"
    if rule.first:
        return ", else ".join(" + ".join(group) for group in rule.first)
    if rule.year_month_day:
        return " + ".join(rule.year_month_day)
    if rule.heading:
        return f"whichever is filled of {', '.join(rule.heading)}"
    if rule.filled:
        return f"whether {rule.filled} is filled"
    if rule.end_less_duration:
        return "the end less the duration"
    if rule.preamble is not None:
        return f"the line {rule.preamble} above the header"
    if rule.constant is not None:
        return f"always {rule.constant}"
    return (
        "the sheet's title"
        if rule.title
        else "the sheet's name"
        if rule.sheet_name
        else "the file's name"
    )


def candidate_words(rules: Mapping[str, ColumnRule]) -> str:
    """One field's rule, or the rules that time a stop."""
    if "started_at" not in rules:
        return rule_words(next(iter(rules.values())))
    start, end, duration = (
        rule_words(rules[name]) if name in rules else None for name in TIME_FIELDS
    )
    if rules["started_at"].end_less_duration:
        return f"{duration} up to {end}"
    return (
        f"from {start} to {end}"
        if end
        else f"{duration} from {start}"
        if duration
        else f"{start}, with no downtime"
    )


def basis_words(basis: str, profile: Profile | None) -> str:
    return {
        "setting": "wearline.toml names it.",
        "header": "This is a usual header for it.",
        "profile": f"It is where {profile.title if profile else ''} keep it.",
    }.get(basis, "")


def meanings_words(name: str, block: Source, inferred: Source) -> str:
    """What the field's cells are taken to mean."""
    if name == "duration_hours":
        unit = block.duration_unit or inferred.duration_unit
        is_filtered = block.only_downtime or inferred.only_downtime
        zeros = " Rows with no downtime are ignored." if is_filtered else ""
        return f"{f'Its numbers are {unit}.' if unit else ''}{zeros}".strip()
    if name == "ended_at" and (block.blank_end or inferred.blank_end) == "unknown":
        return "A blank end is unknown, and does not mean that the asset is still down."
    listed = {"kind": block.kinds or inferred.kinds, "status": block.statuses or inferred.statuses}
    return listed_words(listed.get(name, {}))


def listed_words(meanings: Mapping[str, Sequence[str]]) -> str:
    return " ".join(
        f"{_MEANING_WORDS.get(meaning, meaning).capitalize()}: {quoted(values, 6)}."
        for meaning, values in meanings.items()
        if values
    )
