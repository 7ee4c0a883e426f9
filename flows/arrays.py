"""A query's columns as NumPy arrays, for the dataclasses that hold a column in each field."""

import numpy as np

from wearline.flows.run_context import Parameters, RunContext
from wearline.transforms.numerics.arrays import order_by


def arrays(context: RunContext, sql: str, params: Parameters = None) -> dict[str, np.ndarray]:
    """NULL becomes NaN in a column of numbers, and None in one of texts."""
    table = context.arrow(sql, params)
    return {name: table[name].to_numpy() for name in table.column_names}


def unit_arrays(context: RunContext, sql: str) -> dict[str, np.ndarray]:
    """`arrays` of a query of the life tables, sorted by its `unit` and `sequence`.

    The sequence is left out. DuckDB would take three times as long to sort so many wide rows.
    """
    table = context.arrow(sql)
    order = order_by(table["unit"].to_numpy(), table["sequence"].to_numpy())
    return {
        name: table[name].to_numpy()[order] for name in table.column_names if name != "sequence"
    }
