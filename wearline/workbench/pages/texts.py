"""Correcting what was read from an order's text."""

from typing import Any

from fastapi import APIRouter

from wearline.schemas.registers import registers
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()
_MOST_TEXTS = 15
_READING = "component, item, work_action, failure_mode, kind"


def _texts(visit: Visit) -> dict[str, Any]:
    """The texts most worth correcting, or the one that the address names."""
    with visit.desk.results() as results:
        if description := visit.query.get("description"):
            texts = results.rows(
                """
                select
                    description, count(*) as events, sum(cost) as cost,
                    sum(duration_hours) as downtime_hours, null as question,
                    mode(component) as component, mode(item) as item,
                    mode(work_action) as work_action, mode(failure_mode) as failure_mode,
                    mode(counted_kind) as kind,
                    '' as asset_type, '' as resolution
                from events where description = ? group by description
                """,
                [description],
            )
        else:
            texts = results.rows(f"""
                select
                    description, events, cost, downtime_hours, question, {_READING},
                    asset_type, resolution
                from texts_to_correct where description is not null
                order by rank limit {_MOST_TEXTS}
            """)
        components = results.values(
            "select component from component_kpis group by 1 order by sum(failures) desc limit 500"
        )
    corrected = [row for row in visit.form.rows("corrections") if row.get("description")]
    return {
        "texts": texts,
        "components": sorted(components),
        "columns": registers()["corrections"].columns,
        "corrected": corrected[::-1][:200],
    }


add_form_page(router, "texts", _texts)
