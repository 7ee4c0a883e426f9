"""Which column of a life table is which, under the headers that people and programs use."""

from dataclasses import astuple, dataclass, replace
from difflib import get_close_matches

import pandas as pd

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.text import some_of
from wearline.transforms.life.lifetimes.outcomes import folded, holds_outcome_words
from wearline.transforms.logs.formats.headers import normalise_header, split_unit

FAILURE_AGES = ("time to failure", "ttf", "failure time", "failure times", "hours to failure")
FAILURE_COUNTS = ("failures", "number failed", "number of failures")
# Each column's own name comes first, and wins over the rest.
HEADERS = {
    "hours": (
        *("hours", "exit_hours", "hrs", "operating hours", "time", "age", "life", "lifetime"),
        *("duration", "exit", "time to failure", "ttf", "days", "months", "years", "cycles"),
        *("miles", "km"),
    ),
    "hours_lower": (
        *("hours_lower", "lower", "last inspected", "last inspection", "previous inspection"),
        *("last good", "last ok", "last seen working", "xl"),
    ),
    "hours_upper": ("hours_upper", "upper", "time2", "found", "found failed", "first failed", "xr"),
    "failed": (
        *("failed", "event", "status", "state", "failure", "fail", "outcome", "f/s", "f/c"),
        *("is_failure", "is_failed", "event observed", "observed", "delta", *FAILURE_COUNTS),
    ),
    "censored": (
        *("censored", "suspended", "suspension", "is_censored", "right censored", "censor"),
        *("censoring", "suspensions", "survivors"),
    ),
    "entry_hours": ("entry_hours", "entry", "entry time", "entry age"),
    "count": (
        *("count", "quantity", "qty", "weight", "frequency", "freq", "n", "counts", "weights"),
        *("number in state", "number of units"),
    ),
    "group": ("group", "component", "subset id"),
    "asset_type": ("asset_type",),
    "age_known": ("age_known",),
}
# These say which limit they are only as a pair.
LIMIT_PAIRS = (("left", "right"), ("min", "max"), ("low", "high"), ("l", "r"), ("l", "u"))
SPAN_PAIRS = (("start", "end"), ("start", "stop"), ("from", "to"))
# With or without a word for age. The last is a header that has only such words.
_OTHER_AGES = (
    *FAILURE_AGES,
    *("state end time", "time to f or s", "time failed", "removal", "survival", "failure"),
    *("to failure", "to event", "test", "part", "t", "x", ""),
)
_HOUR_WORDS = {"h", "hr", "hrs", "hour", "hours"}
_OTHER_UNITS = {"days", "weeks", "months", "years", "cycles", "miles", "km", "kilometres"}
_AGE_WORDS = _HOUR_WORDS | _OTHER_UNITS | {"time", "times", "age", "life"}
_FILLERS = {"bound", "limit", "interval", "at", "in", "operating", "running", "run", "service"}
EXPECTED_HEADERS = [
    *(name for names in (*HEADERS.values(), *LIMIT_PAIRS, *SPAN_PAIRS) for name in names),
    *(name for name in _OTHER_AGES if name),
]


@dataclass(frozen=True)
class LifeTableHeaders:
    """The file's header for each, or None."""

    hours: str | None
    hours_lower: str | None
    hours_upper: str | None
    failed: str | None
    censored: str | None
    entry_hours: str | None
    count: str | None
    group: str | None
    asset_type: str | None
    age_known: str | None

    @property
    def outcome(self) -> str | None:
        return self.failed or self.censored

    @property
    def ages(self) -> list[str]:
        return [name for name in (self.hours, self.hours_lower, self.hours_upper) if name]

    def unused(self, frame: pd.DataFrame) -> list[str]:
        return [header for header in frame.columns if header not in astuple(self)]


def find_columns(frame: pd.DataFrame) -> LifeTableHeaders:
    found = LifeTableHeaders(**{name: _header(frame, name) for name in HEADERS})
    if found.outcome is None:
        flags = [header for header in found.unused(frame) if holds_outcome_words(frame[header])]
        found = replace(found, failed=_only(flags, "failed"))
    if not (found.hours or found.hours_lower or found.hours_upper):
        found = _with_pair(frame, found)
    if found.hours is None and not (found.hours_lower and found.hours_upper):
        found = replace(found, hours=_age_column(frame, found, _OTHER_AGES))
    _refuse_near_misses(frame, found)
    return found


def lists_numbers(frame: pd.DataFrame, found: LifeTableHeaders) -> bool:
    """The columns for failures and suspensions hold counts or ages, and not flags."""
    if not (found.failed and (found.censored or is_named(found.failed, FAILURE_COUNTS))):
        return False
    headers = [header for header in (found.failed, found.censored) if header]
    cells = folded(frame[headers].stack().dropna())
    return bool(cells.str.match(r"\d").all() and not cells.isin(["0", "1"]).all())


def is_named(header: str, names: tuple[str, ...]) -> bool:
    return _stem(header) in map(normalise_header, names)


def unit_of(header: str) -> str | None:
    words = set(_words(header))
    return "hours" if words & _HOUR_WORDS else min(words & _OTHER_UNITS, default=None)


def _words(header: str) -> list[str]:
    return "".join(letter if letter.isalpha() else " " for letter in header.casefold()).split()


def _stem(header: str) -> str:
    return normalise_header(split_unit(header)[0])


def _qualifier(header: str) -> str | None:
    """What a header says besides that it holds ages: "upper" for "Upper bound (days)"."""
    words = _words(split_unit(header)[0])
    rest = [word for word in words if word not in _AGE_WORDS | _FILLERS]
    return "".join(rest) if rest or _AGE_WORDS.intersection(words) else None


def _header(frame: pd.DataFrame, name: str) -> str | None:
    own, *others = map(normalise_header, HEADERS[name])
    if exact := [header for header in frame.columns if _stem(header) == own]:
        return str(exact[0])
    if name in ("hours_lower", "hours_upper"):
        return _only(_numeric(frame, list(frame.columns), HEADERS[name]), name)
    return _only([header for header in frame.columns if _stem(header) in others], name)


def _numeric(frame: pd.DataFrame, headers: list[str], names: tuple[str, ...]) -> list[str]:
    """Those with one of the names, in any unit, that hold some number."""
    wanted = set(map(normalise_header, names))
    return [
        header
        for header in headers
        if wanted & {_stem(header), _qualifier(header)}
        and frame[header].dropna().str.fullmatch(r"[\d ']*([.,]\d{3})*([.,]\d+)?").any()
    ]


def _age_column(frame: pd.DataFrame, found: LifeTableHeaders, names: tuple[str, ...]) -> str | None:
    return _only(_numeric(frame, found.unused(frame), names), "hours")


def _only(headers: list[str], name: str) -> str | None:
    if len(headers) > 1:
        raise UnreadableFileError(
            f"{some_of(headers)} could each be `{name}`. Give the right one that name."
        )
    return next(iter(headers), None)


def _with_pair(frame: pd.DataFrame, found: LifeTableHeaders) -> LifeTableHeaders:
    """A start and an end are the limits of a failure's age, or else the ages between which a part
    was watched. Only the first has blanks, and only the second needs a column of outcomes."""
    for pair in (*LIMIT_PAIRS, *SPAN_PAIRS):
        first, last = (_age_column(frame, found, (name,)) for name in pair)
        if not (first and last):
            continue
        is_open = frame[[first, last]].isna().any(axis=None)
        has_flags = found.outcome and not lists_numbers(frame, found)
        if pair in LIMIT_PAIRS or is_open or not has_flags or found.entry_hours:
            return replace(found, hours_lower=first, hours_upper=last)
        raise UnreadableFileError(
            f'"{first}" and "{last}" can be read in two ways. If each failure came somewhere '
            "between the two ages, rename them `hours` and `hours_upper`. If each part was watched "
            "from one age to the other, rename them `entry_hours` and `hours`."
        )
    return found


def _refuse_near_misses(frame: pd.DataFrame, found: LifeTableHeaders) -> None:
    """A misspelt optional column would change the fit, and not stop it."""
    optional = ("hours_upper", "entry_hours", "count", "group")
    absent = {normalise_header(name): name for name in optional if not getattr(found, name)}
    for header in found.unused(frame):
        if close := get_close_matches(normalise_header(header), absent, n=1, cutoff=0.85):
            raise UnreadableFileError(
                f'It has a column "{header}". Did you mean {absent[close[0]]}? Rename it so, or '
                "to something less alike if it is a column of your own."
            )
