"""Gathers from the warehouse what `wearline explain` tells."""

from collections.abc import Sequence
from difflib import get_close_matches

import duckdb

from wearline.flows.project import Project
from wearline.flows.querying import open_warehouse
from wearline.schemas.errors import UsageError
from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.explanation import (
    Paragraph,
    Row,
    explain_asset,
    explain_component,
)

_MOST_COMPONENTS = 12
_MOST_EVENTS_IN_OVERVIEW = 3
_MOST_EVENTS = 40

_GROUPS = """
    select
        component,
        life.reason as model_reason,
        life.warning as model_warning,
        pm.policy,
        pm.interval_hours,
        pm.reason as policy_reason,
        pm.warning as policy_warning,
        risks.* exclude (asset_id, asset_type, component),
        due.task,
        due.due_at,
        due.is_overdue
    from life_models as life
    inner join pm_policies as pm using (asset_type, component)
    left join (from failure_risks where asset_id = $asset) as risks using (component)
    left join (from pm_schedule where asset_id = $asset) as due using (component)
    where life.asset_type = $type
    order by
        (select count(*) from events where asset_id = $asset and component = life.component) desc,
        component
"""
_EVENTS = """
    select events.*, lives.exit_hours, lives.age_known
    from events
    left join (from lifetimes where asset_id = $asset) as lives using (event_key, component)
    where events.asset_id = $asset
    order by events.started_at, event_key
"""


def explain(project: Project, asset_name: str, component_name: str | None) -> list[Paragraph]:
    with open_warehouse(project) as connection:
        ids = [asset_id for (asset_id,) in connection.sql("select asset_id from assets").fetchall()]
        key = {"asset": _find(asset_name, ids, "asset")}
        (asset,) = _rows(
            connection,
            "from asset_kpis inner join (select asset_id, observed_from, observed_to, has_meter "
            "from assets) using (asset_id) where asset_id = $asset",
            key,
        )
        groups = _rows(connection, _GROUPS, key | {"type": asset["asset_type"]})
        events = _rows(connection, _EVENTS, key)
    names = [group["component"] for group in groups]
    if component_name is not None:
        groups = [groups[names.index(_find(component_name, names, "component of this asset"))]]
    most_events = _MOST_EVENTS if len(groups) == 1 else _MOST_EVENTS_IN_OVERVIEW
    paragraphs = list(explain_asset(asset))
    for group in groups[:_MOST_COMPONENTS]:
        own = [event for event in events if event["component"] == group["component"]]
        paragraphs += explain_component(group, own[-most_events:], len(own))
    if len(groups) > _MOST_COMPONENTS:
        rest = names[_MOST_COMPONENTS:]
        paragraphs.append(
            (0, f"Name one of {count_of(len(rest), 'more component')}: {some_of(rest)}.")
        )
    return paragraphs


def _rows(connection: duckdb.DuckDBPyConnection, query: str, params: dict[str, str]) -> list[Row]:
    return list(connection.sql(query, params=params).to_arrow_table().to_pylist())


def _find(wanted: str, names: Sequence[str], noun: str) -> str:
    by_lower = {name.lower(): name for name in names}
    if found := by_lower.get(wanted.strip().lower()):
        return found
    close = [by_lower[name] for name in get_close_matches(wanted.lower(), by_lower, n=3)]
    cure = f"Did you mean {' or '.join(close)}?" if close else f"Try {some_of(list(names))}."
    raise UsageError(f'No {noun} is named "{wanted}". {cure if names else "There are none yet."}')
