"""Reads what the orders' texts say, and groups the items that they name."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.steps.keywords import match_keywords


def read_order_texts(context: RunContext) -> None:
    for name, columns in (
        ("inferred_types", ("asset_id", "asset_type")),
        ("inferred_components", ("asset_type", "component", "component_system", "repair")),
    ):
        context.put(name, pa.schema([(column, pa.string()) for column in columns]).empty_table())
    match_keywords(context)
