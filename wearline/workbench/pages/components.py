"""Each component's costs and PM interval, and its name."""

from typing import Any

from fastapi import APIRouter

from wearline.flows.editing.registers import RowEdit
from wearline.schemas.terms import DEFAULT_COMPONENT
from wearline.workbench.filters import every_word_in, page_of
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()
_COMPONENT_WORDS = "concat_ws(' ', asset_type, component)"


def _costs(visit: Visit) -> dict[str, Any]:
    matches, words = every_word_in(_COMPONENT_WORDS, visit.words)
    with visit.desk.results() as results:
        # Costs can change the plan only where a part wears out.
        components = results.rows(
            f"""
            select
                asset_type, component, failures, wear_out, decided_by, policy, interval_hours,
                planned_cost, failure_cost, current_interval_hours, costs_assumed,
                count(*) over () as total
            from pm_policies
            left join life_models using (asset_type, component)
            where {matches}
            order by
                coalesce(wear_out, false) desc, costs_assumed desc, importance_rank, 1, 2
            {page_of(visit.start)}
            """,
            words,
        )
    types = sorted({row.asset_type for row in components})
    return {"components": components, "types": types}


def _names(visit: Visit) -> dict[str, Any]:
    matches, words = every_word_in(_COMPONENT_WORDS, visit.words)
    with visit.desk.results() as results:
        components = results.rows(
            f"""
            select asset_type, component, failures, items, count(*) over () as total
            from component_kpis
            left join (from component_groups where is_in_use) using (asset_type, component)
            where {matches}
            order by asset_type, failures desc, component {page_of(visit.start)}
            """,
            words,
        )
        names = results.rows(
            """
            select asset_type, list(component order by component) as components from component_kpis
            where list_contains(?, asset_type) group by asset_type
            """,
            [[row.asset_type for row in components]],
        )
        (proposed,) = results.values("select count(*) from component_groups where not is_in_use")
    listed = {(row.asset_type.lower(), row.component.lower()) for row in components}
    merged = [
        row
        for row in visit.form.rows("components")
        if row.get("merge_into")
        and (row.get("asset_type", "").lower(), row.get("component", "").lower()) not in listed
    ]
    return {"components": components, "names": dict(names), "proposed": proposed, "merged": merged}


def keep_inferred_groups(visit: Visit) -> dict[str, list[RowEdit]]:
    """A type whose only row is the whole asset is planned whole, so name a part beside it."""
    file, edits = visit.form.file("components"), visit.form.edits("components")
    alone = [
        asset_type
        for asset_type in {edit.key.get("asset_type", "") for edit in edits}
        if file
        and not file.find({"asset_type": asset_type})
        and {e.key.get("component") for e in edits if e.key.get("asset_type") == asset_type}
        == {DEFAULT_COMPONENT}
    ]
    if not alone:
        return {}
    with visit.desk.results() as results:
        parts = results.rows(
            """
            select asset_type, arg_max(component, (failures, component)) as component
            from component_kpis where list_contains(?, asset_type) and component <> ?
            group by all order by all
            """,
            [alone, DEFAULT_COMPONENT],
        )
    return {"components": [RowEdit(row._asdict()) for row in parts]}


add_form_page(router, "costs", _costs, keep_inferred_groups)
add_form_page(router, "names", _names, keep_inferred_groups)
