"""A delivery's typed rows, with what was decided about each, kept for Great Expectations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.expectations import Check
from wearline.transforms.logs.validation import checked_values

AddRows = Callable[[Mapping[str, pa.Array], pa.Array, pa.Table], None]


def batch_beside(parsed: Path) -> Path:
    return parsed.with_suffix(".batch")


@contextmanager
def writing_batch(parsed: Path, checks: Sequence[Check]) -> Iterator[AddRows]:
    """Yields `add(columns, problems, judged)`: a chunk as it was typed, and in ROW_SCHEMA."""
    measured = dict.fromkeys((check.column for check in checks), pa.float64())
    schema = pa.schema(measured | {check.accepted_column: pa.bool_() for check in checks})
    options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)

    def add(columns: Mapping[str, pa.Array], problems: pa.Array, judged: pa.Table) -> None:
        is_loaded = pc.equal(judged["disposition"], "loaded")
        accepted = {
            check.accepted_column: pc.and_(is_loaded, judged[check.blanks[0]].is_valid())
            if check.blanks
            else is_loaded
            for check in checks
        }
        rows = pa.table(checked_values(columns, problems) | accepted).select(schema.names)
        is_checked = pc.not_equal(judged["disposition"], "ignored")
        writer.write_table(rows if pc.all(is_checked).as_py() else rows.filter(is_checked))

    with ExitStack() as files:
        sink = files.enter_context(pa.OSFile(str(batch_beside(parsed)), "wb"))
        writer = files.enter_context(pa.ipc.new_stream(sink, schema, options=options))
        yield add
