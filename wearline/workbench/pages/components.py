"""Each component's costs and PM interval, and its name."""

from typing import Any

from fastapi import APIRouter

from wearline.flows.editing.registers import RowEdit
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
                planned_cost, failure_cost, costs_assumed, count(*) over () as total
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
            select *, count(*) over () as total from component_kpis where {matches}
            order by asset_type, failures desc, component {page_of(visit.start)}
            """,
            words,
        )
    listed = {(row.asset_type.lower(), row.component.lower()) for row in components}
    merged = [
        row
        for row in visit.form.rows("components")
        if row.get("merge_into")
        and (row.get("asset_type", "").lower(), row.get("component", "").lower()) not in listed
    ]
    return {"components": components, "merged": merged}


def keep_inferred_groups(visit: Visit) -> dict[str, list[RowEdit]]:
    """A type whose rows name no inferred component loses them all, so its first rows name one."""
    file, edits = visit.form.file("components"), visit.form.edits("components")
    types = {edit.key.get("asset_type", "") for edit in edits if not edit.remove}
    new_types = [name for name in types if file and not file.find({"asset_type": name})]
    if not new_types:
        return {}
    with visit.desk.results() as results:
        suggested = results.rows(
            "select asset_type, list(component order by failures desc, component) as components "
            "from suggested_components where list_contains(?, asset_type) group by all order by 1",
            [new_types],
        )
    edited = {(edit.key.get("asset_type"), edit.key.get("component")) for edit in edits}
    return {
        "components": [
            RowEdit({"asset_type": row.asset_type, "component": row.components[0]})
            for row in suggested
            if not any((row.asset_type, name) in edited for name in row.components)
        ]
    }


add_form_page(router, "costs", _costs, keep_inferred_groups)
add_form_page(router, "names", _names, keep_inferred_groups)
