"""The place to drop exports, and what became of each."""

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from wearline.flows.deliveries.withdrawal import withdraw
from wearline.flows.editing.uploads import hold_upload, waiting_uploads
from wearline.flows.inbox import name_in_project, scan_inbox
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.database import pulled_source
from wearline.workbench.desk import Desk, Posted, TheDesk, go_to
from wearline.workbench.guards import UPLOAD_PATH

router = APIRouter()
_MOST_LISTED = 100


@router.get("/")
def home(desk: TheDesk) -> Response:
    if desk.has_results:
        return go_to("report")
    return go_to("progress") if desk.runs.progress().is_running else _show(desk)


@router.get("/files")
def files(desk: TheDesk) -> Response:
    return _show(desk)


@router.post(UPLOAD_PATH)
async def upload(request: Request, desk: TheDesk) -> Response:
    held, faults = [], []
    try:
        async with request.form(max_files=_MOST_LISTED) as form:
            for file in form.getlist("files"):
                if not (isinstance(file, UploadFile) and file.filename):
                    continue
                try:
                    held.append(
                        await run_in_threadpool(hold_upload, desk.project, file.filename, file.file)
                    )
                except UsageError as error:
                    faults.append(str(error))
    except HTTPException as error:
        fault = _too_large(desk) if error.status_code == 413 else error.detail
        return await run_in_threadpool(_show, desk, fault, error.status_code)
    if faults or not held:
        return await run_in_threadpool(_show, desk, " ".join(faults) or "Choose a file first.", 422)
    return go_to("reading", file=held[0].name)


@router.post("/withdraw")
def withdraw_file(desk: TheDesk, posted: Posted) -> Response:
    if desk.runs.progress().is_running:  # the store is the run's until it ends
        return _show(desk, status=409, refusal="A run is going. Try again when it has ended.")
    is_undone = "restore" in posted
    withdraw(desk.project, posted.get("restore" if is_undone else "file", ""), undo=is_undone)
    desk.runs.start()
    return go_to("files")


def _too_large(desk: Desk) -> str:
    return (
        f"That is past the limit of {desk.settings.intake.max_file_gb:g} GB. Send the files one at "
        "a time, split the large one, or raise max_file_gb under [intake]."
    )


def _show(desk: Desk, fault: str = "", status: int = 200, refusal: str = "") -> Response:
    loads, set_aside, known = [], [], set()
    if desk.has_results:
        with desk.results() as results:
            loads = results.rows(
                f"from loads order by needs_attention desc, delivery_id desc limit {_MOST_LISTED}"
            )
            known = set(results.values("select distinct file from loads"))
            set_aside = results.rows("""
                select file, sheet, row_number, reason, raw_row[:300] as raw_row,
                    count(*) over () as total
                from quarantine order by delivery_id desc, sheet, row_number limit 20
            """)
    inbox = [name_in_project(desk.project, path)[0] for path in scan_inbox(desk.project)]
    return desk.page(
        "files",
        status,
        fault=fault,
        refusal=refusal,
        most_bytes=desk.most_upload_bytes(),
        too_large=_too_large(desk),
        waiting=[path.name for path in waiting_uploads(desk.project)],
        unread=[name for name in inbox if name not in known][:_MOST_LISTED],
        inbox=set(inbox),
        is_pulled=pulled_source,
        loads=loads,
        set_aside=set_aside,
    )
