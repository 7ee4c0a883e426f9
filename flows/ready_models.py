"""Finds the SQL models that no later step can change, so that they can be built ahead."""

from functools import cache

from wearline.dbt_like_sql.catalogue import Model, our_models
from wearline.flows.history import HISTORY_TABLES
from wearline.flows.run_context import RunContext

# Steps go on adding to these until the marts are built.
_STILL_GROWING = {"computed.notes", *(f"store.{table}" for table in HISTORY_TABLES)}
_PUT = """
    select 'computed.' || table_name from duckdb_tables() where schema_name = 'computed'
"""


def ready_models(context: RunContext) -> list[Model]:
    """Those still to build whose inputs are all there. Call it between steps."""
    put = {name for (name,) in context.connection.execute(_PUT).fetchall()}
    if "computed.params" not in put:  # Until the as-of time is settled, the store may change.
        return []
    models = our_models()

    @cache
    def is_ready(name: str) -> bool:
        model = models[name]
        return context.models.is_built(name) or (
            all(table in put for table in model.inputs if table.startswith("computed."))
            and _STILL_GROWING.isdisjoint(model.inputs)
            and all(map(is_ready, model.reads))
        )

    return [m for name, m in models.items() if not context.models.is_built(name) and is_ready(name)]


def start_ready_models(context: RunContext) -> None:
    """Later steps wait for intermediate models, so those go before the marts."""
    if context.is_short_of_memory:  # Two queries at once need more than one.
        return
    ready = ready_models(context)
    context.background.start(
        first=[model.name for model in ready if not model.is_mart],
        last=[model.name for model in ready if model.is_mart],
    )
