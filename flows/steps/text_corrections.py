"""Puts a log's own columns and the user's corrections in place of what the text says."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import restate
from wearline.transforms.text.orders.tables import as_table, from_table

_STATED = ("item", "work_action", "failure_mode")


def restate_wordings(context: RunContext, lexicon: Lexicon) -> None:
    """Puts `computed.restated_wordings`: a row for each wording that is not taken as it reads."""
    cases = context.arrow("""
        select distinct on (reading_key) readings.*, reading_key,
            stated.item as stated_item, stated.work_action as stated_work_action,
            stated.failure_mode as stated_failure_mode, stated.component, stated.component_system,
            stated.kind as stated_kind, stated.text_basis
        from int_events_restated as stated
        inner join cache.order_readings as readings using (wording_key)
    """)
    stated = zip(*(cases[f"stated_{name}"].to_pylist() for name in _STATED), strict=True)
    readings = [
        restate(reading, lexicon, *values)
        for reading, values in zip(from_table(cases), stated, strict=True)
    ]
    table = as_table(readings)
    for name in ("reading_key", "component", "component_system", "stated_kind", "text_basis"):
        table = table.append_column(name, cases[name])
    for name, field in (
        ("component_basis", "component"),
        ("system_basis", "component_system"),
        ("kind_basis", "stated_kind"),
    ):
        bases = [value and "correction" for value in cases[field].to_pylist()]
        table = table.append_column(name, pa.array(bases, pa.string()))
    context.put("restated_wordings", table)
