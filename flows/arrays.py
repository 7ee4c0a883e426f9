"""A query's columns as NumPy arrays, for the dataclasses that hold a column in each field."""

import numpy as np
import pyarrow as pa

from wearline.flows.run_context import Parameters, RunContext
from wearline.transforms.numerics.arrays import order_by

_ROWS_AT_ONCE = 100_000


def arrays(context: RunContext, sql: str, params: Parameters = None) -> dict[str, np.ndarray]:
    """NULL becomes NaN in a column of numbers, and None in one of texts."""
    table = context.arrow(sql, params)
    return {name: table[name].to_numpy() for name in table.column_names}


def unit_arrays(context: RunContext, sql: str) -> dict[str, np.ndarray]:
    """`arrays` of a query of the life tables, sorted by its `unit` and `sequence`.

    The sequence is left out. DuckDB would take three times as long to sort so many wide rows.
    """
    pieces = _pieces_by_column(context.relation(sql).to_arrow_reader(_ROWS_AT_ONCE))
    unit = np.concatenate(pieces["unit"])
    order = order_by(unit, np.concatenate(pieces.pop("sequence")))
    # A column at a time, so that the rows are never held twice.
    return {name: np.concatenate(pieces.pop(name))[order] for name in list(pieces)}


def _pieces_by_column(batches: pa.RecordBatchReader) -> dict[str, list[np.ndarray]]:
    """Copies, since one column of a batch would keep all the others in memory."""
    none = batches.schema.empty_table()
    pieces = {name: [none[name].to_numpy()] for name in none.column_names}
    for batch in batches:
        for name, column in zip(batch.column_names, batch.columns, strict=True):
            pieces[name].append(column.to_numpy(zero_copy_only=False, writable=True))
    return pieces
