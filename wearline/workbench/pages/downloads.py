"""The files of the last run, and the styles and scripts of the pages."""

from pathlib import Path

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse

from wearline.transforms.report.page import ASSETS, plotly_path
from wearline.workbench.desk import Desk, TheDesk

router = APIRouter()
_OWN = Path(__file__).parents[1] / "static"
_TYPES = {".css": "text/css", ".js": "text/javascript"}  # Windows' own list is often wrong
_REPORTS = ("pm_schedule.csv", "pm_schedule.ics", "kpis.xlsx", "index.html")


@router.get("/downloads")
def downloads(desk: TheDesk) -> Response:
    with desk.results() as results:
        tasks = results.rows(
            "from pm_schedule order by is_overdue desc, due_at, asset_id, component limit 25"
        )
        (counts,) = results.rows(
            "select count(*) as tasks, count(*) filter (is_overdue) as overdue from pm_schedule"
        )
    ready = [name for name in _REPORTS if _newest(desk, name).exists()]
    return desk.page("downloads", tasks=tasks, counts=counts, ready=ready)


@router.get("/download")
def download(desk: TheDesk, name: str) -> Response:
    if name not in _REPORTS or not (path := _newest(desk, name)).exists():
        raise HTTPException(404)
    # Read whole, since a file held open on Windows would keep the next run from replacing it.
    return attachment(path.read_bytes(), name)


def attachment(content: bytes, name: str) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=disposition)


@router.get("/static/{name}")
def static(name: str) -> Response:
    known = {
        path.name: path for path in (*_OWN.iterdir(), *ASSETS.glob("*.css"), *ASSETS.glob("*.js"))
    }
    if not (path := plotly_path() if name == "plotly.js" else known.get(name)):
        raise HTTPException(404)
    # The token in the address is new at each start, so an old copy is never used.
    lasting = {"Cache-Control": "private, max-age=86400"}
    return FileResponse(path, media_type=_TYPES[path.suffix], headers=lasting)


def _newest(desk: Desk, name: str) -> Path:
    """A run writes beside a file that is open in Excel."""
    path = desk.project.latest_reports / name
    beside = path.with_stem(f"{path.stem}.next")
    return beside if beside.exists() else path
