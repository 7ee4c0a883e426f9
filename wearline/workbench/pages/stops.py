"""Saying what happened in the longest stops that the log does not explain."""

from typing import Any

from fastapi import APIRouter

from wearline.workbench.filters import page_of
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()


def _stops(visit: Visit) -> dict[str, Any]:
    with visit.desk.results() as results:
        stops = results.rows(
            f"""
            select *, count(*) over () as total from unknown_outages
            order by rank {page_of(visit.start)}
            """
        )
    settled = [
        row
        for row in visit.form.rows("corrections")
        if row.get("outage_mode") and (row.get("event_id") or row.get("asset_id"))
    ]
    return {"stops": [(stop, _key(stop)) for stop in stops], "settled": settled[::-1][:200]}


def _key(stop: Any) -> dict[str, str]:
    """How the corrections register names the stop's main event."""
    if stop.event_id:
        return {"source": stop.source, "event_id": stop.event_id}
    # In a log with only dates, the text tells apart the events of one day.
    started_at = stop.started_at.isoformat(" ", "seconds")
    return {"asset_id": stop.asset_id, "started_at": started_at, "description": stop.description}


add_form_page(router, "stops", _stops)
