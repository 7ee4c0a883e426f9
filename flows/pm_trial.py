"""Tries other costs or another interval for one component, on the published results alone."""

from collections.abc import Mapping

import duckdb

from wearline.schemas.settings import Settings
from wearline.transforms.pm.trial import Trial, try_values

PLANNER_ROWS = """
    select life_models.* exclude (reason, warning), pm_inputs.* exclude (asset_type, component)
    from life_models inner join pm_inputs using (asset_type, component)
"""
"""A run plans from these same rows, so a trial gives what the next run will."""


def try_component(
    connection: duckdb.DuckDBPyConnection,
    settings: Settings,
    asset_type: str,
    component: str,
    register: Mapping[str, float | None],
    tried_hours: float | None = None,
) -> Trial:
    """`register` holds the cells of the component's row that are changed, with None for a blank."""
    groups, policies = (
        connection.sql(f"{rows} where asset_type = ?", params=[asset_type]).df()
        for rows in (PLANNER_ROWS, "from pm_policies")
    )
    return try_values(groups, policies, component, settings.pm, register, tried_hours)
