"""Gathers from the warehouse what `wearline explain` tells."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from typing import TypeVar

import duckdb

from wearline.flows.project import Project
from wearline.flows.querying import open_warehouse
from wearline.schemas.errors import UsageError
from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.explanation import (
    AssetAction,
    AssetTotals,
    ComponentAdvice,
    LogRow,
    Paragraph,
    explain_asset,
    explain_component,
    explain_terms,
)

_MOST_COMPONENTS = 12
_MOST_ROWS_IN_OVERVIEW = 3
_MOST_ROWS = 40

_ASSET = """
    from asset_kpis
    inner join (select asset_id, observed_from, observed_to, has_meter from assets) using (asset_id)
    where asset_id = $asset
"""
_ACTIONS = "from actions where asset_id = $asset order by rank"
_COMPONENTS = """
    select
        component,
        life.reason as model_reason,
        life.warning as model_warning,
        life.weibull_shape,
        pm.policy,
        pm.reason as policy_reason,
        pm.warning as policy_warning,
        risks.* exclude (asset_id, asset_type, component),
        due.due_at,
        due.is_overdue
    from life_models as life
    inner join pm_policies as pm using (asset_type, component)
    left join (from failure_risks where asset_id = $asset) as risks using (component)
    left join (from pm_schedule where asset_id = $asset) as due using (component)
    where life.asset_type = (select asset_type from assets where asset_id = $asset)
    order by
        due.due_at nulls last,
        (select count(*) from events where asset_id = $asset and component = life.component) desc,
        component
"""
_OWN = "select *, reason as policy_reason from pm_asset_policies where asset_id = $asset"
_LOG_ROWS = """
    with ages as (
        select event_key, component, max(exit_hours) as exit_hours, bool_and(age_known) as age_known
        from lifetimes where asset_id = $asset group by all
    )
    -- Until its first run after an upgrade, a warehouse has only the logged kind.
    select * replace (coalesce(counted_kind, kind) as kind)
    from (from events union all by name (select null::varchar as counted_kind limit 0))
    left join ages using (event_key, component)
    where asset_id = $asset
    order by started_at, event_key
"""


@dataclass(frozen=True)
class _OwnPlan:
    """What a bad asset gets in place of its type's advice."""

    component: str
    policy: str
    policy_reason: str


Row = TypeVar("Row", _OwnPlan, AssetTotals, AssetAction, ComponentAdvice, LogRow)


def explain(project: Project, asset_name: str, component_name: str | None) -> list[Paragraph]:
    with open_warehouse(project) as connection:
        ids = [asset_id for (asset_id,) in connection.sql("select asset_id from assets").fetchall()]
        asset_id = _find(asset_name, ids, "asset")
        (asset,) = _rows(connection, AssetTotals, _ASSET, asset_id)
        actions = _newer_rows(connection, AssetAction, _ACTIONS, asset_id)
        components = _rows(connection, ComponentAdvice, _COMPONENTS, asset_id)
        log = _rows(connection, LogRow, _LOG_ROWS, asset_id)
        apart = {own.component: own for own in _newer_rows(connection, _OwnPlan, _OWN, asset_id)}
    components = [
        replace(advice, **vars(apart[advice.component])) if advice.component in apart else advice
        for advice in components
    ]
    names = [advice.component for advice in components]
    if component_name is not None:
        name = _find(component_name, names, "component of this asset")
        components, actions = [components[names.index(name)]], []
    most_rows = _MOST_ROWS if len(components) == 1 else _MOST_ROWS_IN_OVERVIEW
    paragraphs = list(explain_asset(asset, actions))
    for advice in components[:_MOST_COMPONENTS]:
        own = [row for row in log if row.component == advice.component]
        paragraphs += explain_component(advice, own[-most_rows:], len(own))
    if len(components) > _MOST_COMPONENTS:
        rest = names[_MOST_COMPONENTS:]
        more = count_of(len(rest), "more component")
        paragraphs.append((0, f"To see one of {more}, name it after the asset: {some_of(rest)}."))
    return [*paragraphs, *explain_terms(components[:_MOST_COMPONENTS])]


def _rows(
    connection: duckdb.DuckDBPyConnection, row_type: type[Row], query: str, asset_id: str
) -> list[Row]:
    columns = ", ".join(field.name for field in fields(row_type))
    found = connection.sql(f"select {columns} from ({query})", params={"asset": asset_id})
    return [row_type(**row) for row in found.to_arrow_table().to_pylist()]


def _newer_rows(
    connection: duckdb.DuckDBPyConnection, row_type: type[Row], query: str, asset_id: str
) -> list[Row]:
    """No rows where the warehouse is an earlier version's, which lacks the table or a column."""
    try:
        return _rows(connection, row_type, query, asset_id)
    except (duckdb.CatalogException, duckdb.BinderException):
        return []


def _find(wanted: str, names: Sequence[str], noun: str) -> str:
    by_lower = {name.lower(): name for name in names}
    if found := by_lower.get(wanted.strip().lower()):
        return found
    close = [by_lower[name] for name in get_close_matches(wanted.lower(), by_lower, n=3)]
    hint = f"Did you mean {' or '.join(close)}?" if close else f"Try {some_of(list(names))}."
    raise UsageError(f'No {noun} is named "{wanted}". {hint if names else "There are none yet."}')
