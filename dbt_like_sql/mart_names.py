"""Lets a user's table keep its name when a later release adds a mart of that name."""

import duckdb

from wearline.dbt_like_sql.quoting import identifier

OWN_SCHEMA = "wearline_meta"
"""Holds our records of the warehouse, and any mart that gave way. Our readers look here first."""

RESERVED = frozenset(
    """
    actions asset_kpis assets availability_returns backtest_assets backtest_groups backtest_summary
    bad_assets changes component_ages component_kpis data_gaps engine_agreement events expert_pools
    failure_risks fleet_kpis ignored_rows lane_parameters life_curves life_effects
    life_model_history life_models life_trends lifetimes loads mode_downtime monthly_kpis
    mttr_allocations notes outages pm_candidates pm_compliance pm_curves pm_linked pm_policies
    pm_policy_history pm_schedule quarantine repair_time_models run_inputs runs sources
    spares_forecast superseded_events system_curves system_models system_returns unknown_outages
    """.split()  # noqa: SIM905 - a list would take 49 lines
)
"""The marts of the first release. No user's table can have had one of these names before us."""


def give_way(connection: duckdb.DuckDBPyConnection, database: str, mart: str) -> None:
    name = identifier(mart)
    connection.execute(f"""
        create schema if not exists {database}.{OWN_SCHEMA};
        create table {database}.{OWN_SCHEMA}.{name} as from {database}.main.{name};
        drop table {database}.main.{name}
    """)


def search_path(database: str) -> str:
    """Finds our marts, whatever the user's tables are called."""
    return f"{database}.{OWN_SCHEMA},{database}.main"
