"""What tells one event from another, and the same event in two exports."""

from typing import Any

import numpy as np

from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.candidates import (
    Candidate,
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    RowSample,
    SampledColumn,
    count_distinct,
    together,
)
from wearline.transforms.messages.logs.clues import Clue, Why

_AS_KEY = {"order": 2.0, "id": 1.0, "failure": 0.5, "stop": 0.5}
_AS_KEY |= dict.fromkeys(
    ("asset", "person", "component", "cost", "unrelated", "date", "text"), -3.0
)
_AS_KEY |= dict.fromkeys(("measure", "meter", "planned", "time", "duration", "hours", "type"), -3.0)
_MOST_CLASHES = 0.002


def likely_key(
    sample: RowSample, given: Given, free: set[str], assets: AssetReading, downtime: Downtime
) -> Candidate:
    """A row number is no key: the next export starts again at 1."""
    if "event_id" in given.settled and given.settled["event_id"].headers:
        return Candidate()
    start_codes = np.unique(np.nan_to_num(downtime.started), return_inverse=True)[1]
    events = together(assets.codes + 1, start_codes)
    columns = [column for header, column in sample.columns.items() if header in free]
    steps = [column for column in columns if column.says("step") and column.filled > 0.95]
    keys = [] if "event_id" in given.settled else [_key(c, steps, events, given) for c in columns]
    if best := max(
        (key for key in keys if key and key.points >= 1.0), key=lambda key: key.points, default=None
    ):
        return Candidate({"event_id": best})
    return Candidate()


def _key(
    column: SampledColumn, steps: list[SampledColumn], events: np.ndarray, given: Given
) -> FieldChoice | None:
    usual = given.usual_clues("event_id", [column.header])
    if column.rows < ENOUGH_ROWS:
        return FieldChoice(column_rule(column.header), tuple(usual))
    is_code = (
        column.share(r"\d") > 0.9
        and column.mean_length < 45
        and column.share(r"^\d+[.,]\d*[1-9]$") < 0.1
    )
    if not usual and not (is_code and column.filled > 0.95):
        return None
    clues = [*usual, *header_clues(column.meanings, _AS_KEY)]
    numbers = column.numbers
    counts_up = (
        numbers is not None
        and np.nanmin(numbers) % 100 == 1
        and (np.diff(numbers) == 1).mean() > 0.9
    )
    if (column.is_counter or counts_up) and not (usual or column.says("order")):
        return None
    if column.share(r"^\pL+[-_ /]?\d{3}") > 0.9 or column.is_guid:
        clues.append(Clue(0.5, Why.LIKE_TAGS))
    for parts in ([column], *([column, step] for step in steps if step is not column)):
        codes = together(*(part.codes for part in parts))
        clashes = count_distinct(together(codes, events)) - count_distinct(codes)
        is_shared = count_distinct(codes) < 0.5 * column.rows and not usual
        if clashes <= _MOST_CLASHES * column.rows * bool(usual) and not is_shared:
            rule = column_rule(*(part.header for part in parts))
            return FieldChoice(rule, (*clues, Clue(0.5, Why.ONE_FOR_EACH_EVENT)))
    return None


def lookalikes(downtime: Downtime) -> dict[str, Any]:
    """With no time of day, two jams on one day look like one event written twice."""
    if downtime.start is None or downtime.start.is_timed or len(downtime.started) < ENOUGH_ROWS:
        return {}
    if downtime.end and (downtime.started % 24 > 0).mean() > 0.5:  # Every shift begins at 08:00.
        return {}
    return {"lookalike_rows": "separate"}
