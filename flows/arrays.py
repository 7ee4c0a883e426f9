"""A query's columns as NumPy arrays, for the dataclasses that hold a column in each field."""

import numpy as np

from wearline.flows.run_context import Parameters, RunContext


def arrays(context: RunContext, sql: str, params: Parameters = None) -> dict[str, np.ndarray]:
    """NULL becomes NaN in a column of numbers, and None in one of texts."""
    table = context.arrow(sql, params)
    return {name: table[name].to_numpy() for name in table.column_names}
