"""Proposing columns from their values, for `wearline inspect` alone. A run never guesses."""

import re
from collections.abc import Collection
from datetime import UTC

import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.formats.sheets import map_distinct, mask
from wearline.transforms.logs.mapping.columns import Mapping
from wearline.transforms.logs.mapping.value_words import kind_of
from wearline.transforms.logs.values.dates import DateEvidence
from wearline.transforms.logs.values.times import TIME_OF_DAY, read_times

_NOT_WHAT_HAPPENED = re.compile(r"estim|expect|target|due|plan|sched|chang|modif|updat", re.I)
_LIKE_AN_ID = re.compile(r"(id|no|nr|num|number|tag|name)\.?$|asset|equip|unit", re.I)
_MOST = 0.8


def guess_columns(
    sample: dict[str, pa.Array], mapping: Mapping, settled: Collection[str]
) -> dict[str, ColumnRule]:
    """Likely columns for the main fields that neither the mapping nor the `settled` names cover."""
    wanted = {"asset_id", "started_at", "ended_at", "kind", "description"}
    wanted -= {*mapping.columns, *settled}
    filled = {h: column for h, column in sample.items() if column.null_count < len(column)}
    free = {h: column for h, column in filled.items() if h not in mapping.headers}
    dated = [header for header, column in free.items() if _holds_dates(column)]
    clocks = [header for header, column in free.items() if _share(column, TIME_OF_DAY) > _MOST]
    guesses: dict[str, list[str]] = {}
    happened = [header for header in dated if not _NOT_WHAT_HAPPENED.search(header)]
    fields: list[str] = [field for field in ("started_at", "ended_at") if field in wanted]
    for field, header in zip(fields, happened, strict=False):
        following = list(sample)[list(sample).index(header) + 1 :][:1]
        guesses[field] = [header, *(name for name in following if name in clocks)]
    words = {h: column for h, column in free.items() if h not in dated + clocks}
    named = {
        h: column for h, column in words.items() if _LIKE_AN_ID.search(h) and _asset_score(column)
    }
    for field, candidates, score in (
        ("kind", filled, _kind_score),
        ("asset_id", named or words, _asset_score),
        ("description", words, _prose_score),
    ):
        taken = {header for headers in guesses.values() for header in headers}
        scores = {h: score(column) for h, column in candidates.items() if h not in taken}
        if field in wanted and any(scores.values()):
            guesses[field] = [max(scores, key=scores.__getitem__)]
    return {field: ColumnRule(join=headers) for field, headers in guesses.items()}


def _share(column: pa.Array, pattern: str) -> float:
    return float(mask(pc.match_substring_regex(column.drop_null(), pattern)).mean())


def _holds_dates(column: pa.Array) -> bool:
    """Bare numbers are left out: an order number can pass for a spreadsheet's serial."""
    if _share(column, r"\w+[-/. ]+\w+[-/., ]+\d") < _MOST:
        return False
    readings = (read_times(column.drop_null(), UTC, o, DateEvidence()) for o in ("dmy", "mdy"))
    return any(mask(times.problems.is_null()).mean() > _MOST for times in readings)


def _kind_score(column: pa.Array) -> float:
    kinds = map_distinct(column, lambda text: kind_of(text, {}, {}))
    share = mask(kinds.is_valid()).mean()
    is_varied = len(kinds.drop_null().unique()) > 1
    return share if is_varied and share > 0.2 and len(column.unique()) <= 30 else 0.0


def _asset_score(column: pa.Array) -> float:
    """Ids are always filled, short, and repeat; the best mix letters with digits."""
    if column.null_count > len(column) * (1 - _MOST) or _share(column, r"^\S+( \S+)?$") < _MOST:
        return 0.0
    distinct_share = len(column.unique()) / len(column)
    repeats = distinct_share < _MOST
    return (
        1
        + 2 * repeats
        + _share(column, r"\pL.*\d")
        + distinct_share
        - 2 * _share(column, r"\d[.,]\d")
    )


def _prose_score(column: pa.Array) -> float:
    is_prose = _share(column, r"\pL{2} +\pL{2}") > 0.5 and column.null_count < len(column) / 2
    return pc.sum(pc.utf8_length(column.unique())).as_py() if is_prose else 0.0
