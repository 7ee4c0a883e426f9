"""What the assets register says of each asset."""

from typing import Any

from fastapi import APIRouter

from wearline.flows.editing.registers import RowEdit
from wearline.workbench.filters import every_word_in, page_of
from wearline.workbench.form_pages import Visit, add_form_page
from wearline.workbench.pages.assets import ASSET_WORDS

router = APIRouter()
_COLUMNS = {
    "asset_type": "Type",
    "in_service_at": "In service from",
    "retired_at": "Retired on",
    "status": "Status",
    "downtime_cost_per_hour": "Cost of an hour down",
    "calendar": "Calendar",
}


def _facts(visit: Visit) -> dict[str, Any]:
    matches, words = every_word_in(ASSET_WORDS, visit.words)
    with visit.desk.results() as results:
        assets = results.rows(
            f"""
            select asset_id, asset_type, site, count(*) over () as total from asset_kpis
            where {matches} order by unplanned_hours desc, failures desc, asset_id
            {page_of(visit.start)}
            """,
            words,
        )
    names = {row.get("calendar", "") for row in visit.form.rows("calendars")}
    return {"assets": assets, "columns": _COLUMNS, "calendars": sorted(names)}


def _fill_blanks(visit: Visit) -> dict[str, list[RowEdit]]:
    """A value in the first row goes to each asset that the search finds and that has none."""
    wanted = {column: text for column in _COLUMNS if (text := visit.form.field(column).text)}
    if not wanted or not (file := visit.form.file("assets")):
        return {}
    matches, words = every_word_in(ASSET_WORDS, visit.words)
    with visit.desk.results() as results:
        names = results.values(f"select asset_id from asset_kpis where {matches} order by 1", words)
    edits = []
    for key in ({"asset_id": name} for name in names):
        if cells := {c: text for c, text in wanted.items() if not file.text(key, c)}:
            edits.append(RowEdit(key, cells))
    return {"assets": edits}


add_form_page(router, "asset-facts", _facts, _fill_blanks)
