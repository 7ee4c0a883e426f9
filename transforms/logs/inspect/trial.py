"""What a reading makes of a whole file, in a few figures."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.schemas.events import ROW_SCHEMA
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.earlier_readings import Settled
from wearline.transforms.logs.inspect.common_terms import frequent_terms
from wearline.transforms.logs.opening import LogParams
from wearline.transforms.logs.reading import LogSummary, read_sheets
from wearline.transforms.logs.values.zones import HOUR

_FIRST_ROWS = 20_000


@dataclass(frozen=True)
class SetAside:
    """The rows that were ignored or quarantined for one sort of reason."""

    disposition: str
    rows: int
    first_row: int
    reason: str


@dataclass(frozen=True)
class TrialReading:
    """A reading that went through. Its figures are of the loaded rows, duplicates included."""

    summary: LogSummary
    first_rows: pa.Table
    set_aside: list[SetAside]
    assets: int
    rows_by_kind: dict[str, int]
    stopped_hours: float | None
    """The sum of the rows' lengths, with overlaps not merged. None if no row has an end."""
    first_start: datetime | None
    last_start: datetime | None

    def frequent_terms(self) -> list[tuple[str, int]]:
        """In the texts of the first rows that name no component."""
        unplaced = self.first_rows.filter(self.first_rows["component"].is_null())
        return frequent_terms(unplaced["description"].to_pylist())


def try_sheets(
    sheets: list[Sheet], settled: Settled, scratch: Path, params: LogParams
) -> TrialReading:
    summary = read_sheets(sheets, settled, scratch, params)
    first_rows, groups = ROW_SCHEMA.empty_table(), dict[str, SetAside]()
    assets, kinds = set[str](), Counter[str]()
    lengths: list[float] = []
    starts: list[datetime] = []
    with pq.ParquetFile(scratch) as file:
        for batch in file.iter_batches():
            is_loaded = pc.equal(batch["disposition"], "loaded")
            loaded = batch.filter(is_loaded)
            first_rows = pa.concat_tables([first_rows, pa.table(loaded[:_FIRST_ROWS])])[
                :_FIRST_ROWS
            ]
            assets.update(pc.utf8_lower(loaded["asset_id"].unique()).to_pylist())
            kinds.update(
                {e["values"]: e["counts"] for e in loaded["kind"].value_counts().to_pylist()}
            )
            spans = pc.subtract(loaded["ended_at"], loaded["started_at"]).drop_null()
            lengths += [pc.sum(spans.cast(pa.int64())).as_py() / HOUR] if len(spans) else []
            starts += pc.min_max(loaded["started_at"]).as_py().values() if len(loaded) else ()
            _add_set_aside(batch.filter(pc.invert(is_loaded)), groups)
    return TrialReading(
        summary=summary,
        first_rows=first_rows,
        set_aside=sorted(groups.values(), key=lambda group: -group.rows),
        assets=len(assets),
        rows_by_kind=dict(kinds.most_common()),
        stopped_hours=sum(lengths) if lengths else None,
        first_start=min(starts, default=None),
        last_start=max(starts, default=None),
    )


def _add_set_aside(rows: pa.RecordBatch, groups: dict[str, SetAside]) -> None:
    sorts = pc.replace_substring_regex(rows["reason"], r'(?s)".*"', "")
    for entry in sorts.value_counts().to_pylist():
        row = rows.slice(pc.index(sorts, entry["values"]).as_py(), 1).to_pylist()[0]
        first = SetAside(row["disposition"], 0, row["row_number"], row["reason"])
        seen = groups.get(entry["values"], first)
        groups[entry["values"]] = SetAside(
            seen.disposition, seen.rows + entry["counts"], seen.first_row, seen.reason
        )
