"""What the log cannot tell, the most useful answer first."""

from fastapi import APIRouter, Response

from wearline.workbench.desk import TheDesk

router = APIRouter()

# The page on which each row of `data_gaps` is answered.
_PAGES = {
    "no_log": "files",
    "quarantine": "files",
    "history": "files",
    "end_times": "files",
    "service_dates": "asset-facts",
    "ages": "asset-facts",
    "asset_types": "asset-facts",
    "downtime_cost": "asset-facts",
    "components": "texts",
    "modes": "texts",
    "working_hours": "hours",
    "costs": "costs",
    "current_intervals": "costs",
    "mttr_targets": "costs#types",
}


@router.get("/questions")
def questions(desk: TheDesk) -> Response:
    with desk.results() as results:
        gaps = results.rows("from data_gaps order by rank")
    return desk.page("questions", gaps=gaps, pages=_PAGES)
