"""The reasons for and against a reading of a column."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from wearline.transforms.messages import numbers

# What each meaning of data/vocabulary/headers stands for, where a clue may cite it.
_MEANINGS = {
    "asset": "a machine",
    "unit": "a unit",
    "line": "a line or a system",
    "location": "a place",
    "site": "a site",
    "component": "a part",
    "item": "an item",
    "id": "a number or a code",
    "name": "a name",
    "type": "a type",
    "model": "a model",
    "date": "a date",
    "time": "a time",
    "start": "a start",
    "end": "an end",
    "raised": "when work was asked for",
    "closed": "when work was finished",
    "actual": "what really happened",
    "updated": "the last change",
    "stop": "a stop",
    "failure": "a failure",
    "duration": "a duration",
    "work": "maintenance work",
    "cost": "a cost",
    "status": "a status",
    "order": "a work order",
    "text": "a description",
    "cause": "a cause",
    "action": "what was done",
    "code": "a fault code",
    "total": "a total",
}


class Why(Enum):
    HEADER_SAYS = auto()
    USUAL_HEADER = auto()
    OFTEN_BLANK = auto()
    ONE_VALUE = auto()
    HOLDS_TIMES = auto()
    HOLDS_DATES = auto()
    HOLDS_AMOUNTS = auto()
    HOLDS_GUIDS = auto()
    HOLDS_PROSE = auto()
    HOLDS_FLAGS = auto()
    HOLDS_STATUSES = auto()
    HOLDS_UNITS = auto()
    HOLDS_NO_NAMES = auto()
    HOLDS_ITS_ASSETS = auto()
    LIKE_DURATIONS = auto()
    LIKE_TAGS = auto()
    BEFORE_START = auto()
    FOLLOWS_START = auto()
    PAIRS_WITH_START = auto()
    MATCHES_DURATION = auto()
    STATES_DOWNTIME = auto()
    NO_START = auto()
    EQUALS_SPAN = auto()
    NEGATIVE = auto()
    UNIT_BESIDE = auto()
    IN_FIVES = auto()
    IN_QUARTERS = auto()
    PARTS_OF_A_DAY = auto()
    HOURS_WOULD_OVERLAP = auto()
    COUNTS_ROWS = auto()
    NEVER_REPEATS = auto()
    REPEATS = auto()
    NAMES_MACHINES = auto()
    NAMES_FAULTS = auto()
    NO_ASSET_COLUMN = auto()
    LABEL_ABOVE = auto()
    TITLE_NAMES_IT = auto()
    SHEET_NAMES_IT = auto()
    RECURS_AT_SITES = auto()
    PLACE_STANDS_IN = auto()
    FLAGS_KIND = auto()
    FLAGS_STOP = auto()
    HAS_A_PLAN = auto()
    CODES_BY_USE = auto()
    NAMES_KINDS = auto()
    TELLS_KINDS_APART = auto()
    FOLLOWS_ASSET = auto()
    ONE_OF_SEVERAL = auto()
    ONE_FOR_EACH_EVENT = auto()
    RISES_LIKE_A_METER = auto()
    WITHIN_THE_STOP = auto()
    LOW_AVAILABILITY = auto()
    ORDERS_STAY_OPEN = auto()
    ENDLESS_WINDOW = auto()
    STOPS_OVERLAP = auto()
    HOURS_AND_MINUTES = auto()
    HOLDS_PLANNED_STOPS = auto()
    SHEETS_NAME_KINDS = auto()
    DUE_DATES_LIE_AHEAD = auto()
    LIKE_CLOCKS = auto()
    ONE_FOR_EACH_CAUSE = auto()
    SOME_DATE_PROVES_IT = auto()
    ROWS_IN_DATE_ORDER = auto()
    STOPS_END_IN_TIME = auto()
    LANGUAGE_PUTS_DAY_FIRST = auto()


_WORDS: dict[Why, Any] = {
    Why.HEADER_SAYS: lambda meaning: f"the header names {_MEANINGS.get(meaning, meaning)}",
    Why.USUAL_HEADER: "this is a usual header",
    Why.HOLDS_TIMES: "it holds dates with times",
    Why.HOLDS_DATES: "it holds dates",
    Why.HOLDS_AMOUNTS: "it holds amounts",
    Why.HOLDS_PROSE: "it holds phrases",
    Why.HOLDS_STATUSES: "its values are statuses",
    Why.HOLDS_UNITS: "it holds units of time",
    Why.HOLDS_ITS_ASSETS: "each of its values has assets of its own",
    Why.LIKE_TAGS: "its values mix letters and digits, as tags do",
    Why.FOLLOWS_START: lambda share: f"it follows the start in {numbers.percent(share)} of rows",
    Why.PAIRS_WITH_START: "its header is the partner of the start's",
    Why.MATCHES_DURATION: "the end less the start equals the duration",
    Why.STATES_DOWNTIME: "it states the downtime itself",
    Why.NO_START: "no column holds the start, but there is an end and a duration",
    Why.EQUALS_SPAN: lambda share, unit: (
        f"{f'in {unit} ' if unit else ''}it equals the end less the start in "
        f"{numbers.percent(share)} of rows"
    ),
    Why.UNIT_BESIDE: lambda header: f'its unit is in "{header}"',
    Why.ONE_FOR_EACH_CAUSE: "each of these columns has the downtime of one cause",
    Why.DUE_DATES_LIE_AHEAD: lambda header: f'"{header}" holds due dates that have not come yet',
    Why.HOURS_AND_MINUTES: "one column has the hours and the next has the minutes",
    Why.HOLDS_PLANNED_STOPS: "only planned stops have their downtime in this column",
    Why.SHEETS_NAME_KINDS: "the sheets are named after kinds of work",
    Why.IN_FIVES: "the numbers go in fives, as minutes do",
    Why.IN_QUARTERS: "the numbers are small and have fractions, as hours do",
    Why.PARTS_OF_A_DAY: "the numbers are whole minutes written as parts of a day",
    Why.HOURS_WOULD_OVERLAP: "in a longer unit the stops would run into one another",
    Why.REPEATS: lambda values, rows: (
        f"{numbers.count(values)} values repeat over {numbers.count(rows)} sampled rows"
    ),
    Why.NAMES_MACHINES: "its values name machines",
    Why.NAMES_FAULTS: "its values speak of faults or of work",
    Why.NO_ASSET_COLUMN: "no column names an asset",
    Why.LABEL_ABOVE: "a label above the header names the asset",
    Why.TITLE_NAMES_IT: "the title above the header names the asset",
    Why.SHEET_NAMES_IT: "each sheet has a name of its own, and no column names an asset better",
    Why.RECURS_AT_SITES: lambda name, site: (
        f'the same "{name}" is in use under several values of "{site}" at once'
    ),
    Why.PLACE_STANDS_IN: lambda header: f'"{header}" stands in where it is blank',
    Why.FLAGS_KIND: lambda kind: f"it says yes or no to {kind} work",
    Why.FLAGS_STOP: "it says yes or no to a stop",
    Why.HAS_A_PLAN: "only orders that a plan raised have it filled",
    Why.CODES_BY_USE: lambda codes: (
        f"the orders under {numbers.listed(codes)} come from a plan or read as planned work"
    ),
    Why.NAMES_KINDS: lambda share: f"{numbers.percent(share)} of its rows name a kind of work",
    Why.TELLS_KINDS_APART: "it tells repairs from other work",
    Why.FOLLOWS_ASSET: "it stays the same for each asset",
    Why.ONE_OF_SEVERAL: "each row fills just one of these columns",
    Why.ONE_FOR_EACH_EVENT: "each value belongs to one event",
    Why.RISES_LIKE_A_METER: "it only goes up, and no faster than the clock",
    Why.WITHIN_THE_STOP: "it lies between the start and the end",
    Why.LOW_AVAILABILITY: lambda share: (
        f"that would make the availability only {numbers.availability(share)}"
    ),
    Why.ORDERS_STAY_OPEN: lambda hours: (
        f"that is how long an order stays open, typically {numbers.duration(hours)}"
    ),
    Why.SOME_DATE_PROVES_IT: "a date in another column fits no other order",
    Why.ROWS_IN_DATE_ORDER: "only then are the rows in order of date",
    Why.STOPS_END_IN_TIME: "otherwise stops would last for weeks, or end before they start",
    Why.LANGUAGE_PUTS_DAY_FIRST: lambda name: (
        f"the headers are in {name}, which puts the day first"
    ),
}
# A clue that is worth little says too little to be cited. One that is worth nothing only explains.
_LEAST_CITED_POINTS = 0.45
_EXPLAINING = {
    *(Why.EQUALS_SPAN, Why.NO_START, Why.IN_FIVES, Why.IN_QUARTERS, Why.PARTS_OF_A_DAY),
    *(Why.HOURS_WOULD_OVERLAP, Why.RECURS_AT_SITES, Why.PLACE_STANDS_IN, Why.CODES_BY_USE),
    *(Why.HOLDS_UNITS, Why.HOLDS_ITS_ASSETS, Why.DUE_DATES_LIE_AHEAD, Why.ONE_FOR_EACH_CAUSE),
}


@dataclass(frozen=True)
class Clue:
    """Points for a reading, or against it if they are negative."""

    points: float
    why: Why
    facts: tuple[Any, ...] = ()

    @classmethod
    def of_header(cls, points: float, meaning: str) -> "Clue":
        return cls(points, Why.HEADER_SAYS, (meaning,))

    def words(self) -> str:
        """A clause. Clues that only ever count against a reading have none."""
        words = _WORDS.get(self.why, "")
        return str(words(*self.facts) if callable(words) else words)


def evidence_of(clues: Iterable[Clue]) -> str:
    """The clues for a reading, as a sentence."""
    cited = [
        c
        for c in clues
        if c.points >= _LEAST_CITED_POINTS or (c.why in _EXPLAINING and not c.points)
    ]
    clauses = "; ".join(dict.fromkeys(filter(None, (clue.words() for clue in cited))))
    return (
        f"{clauses[0].upper()}{clauses[1:]}."
        if clauses
        else "It fits better than any other column."
    )
