"""Readings of orders as the columns of a table."""

from collections.abc import Sequence

import pyarrow as pa

from wearline.transforms.text.orders.reader import OrderReading

READINGS = pa.schema(
    (name, pa.string() if kind == str | None else pa.bool_())
    for name, kind in OrderReading.__annotations__.items()
)


def as_table(readings: Sequence[OrderReading]) -> pa.Table:
    if not readings:
        return READINGS.empty_table()
    return pa.table([list(column) for column in zip(*readings, strict=True)], schema=READINGS)


def from_table(table: pa.Table) -> list[OrderReading]:
    columns = (table[name].to_pylist() for name in READINGS.names)
    return [OrderReading(*row) for row in zip(*columns, strict=True)]
