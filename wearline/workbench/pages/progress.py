"""Starting a run, and how it is going."""

from dataclasses import asdict

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from wearline.flows.run_state import read_state
from wearline.workbench.desk import TheDesk, go_to

router = APIRouter()


@router.post("/run")
def run(desk: TheDesk) -> Response:
    desk.runs.start()
    return go_to("progress")


@router.post("/prepare")
def prepare(desk: TheDesk) -> Response:
    desk.runs.prepare()
    return Response(status_code=204)


@router.get("/progress")
def progress(desk: TheDesk) -> Response:
    """Once the run has ended, it leads to the report, or to whatever needs attention."""
    now = desk.runs.progress()
    if now.is_running:
        return desk.page("progress")
    is_sound = desk.has_results and not now.error and not read_state(desk.project).refused
    return go_to("report" if is_sound else "files")


@router.get("/progress.json")
def progress_facts(desk: TheDesk) -> Response:
    return JSONResponse(asdict(desk.runs.progress()))
