"""How an export is read, beside its own rows. The user changes the reading and accepts it."""

from collections.abc import Mapping
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Depends, HTTPException, Response

from wearline.flows.deliveries.archive import archived_path
from wearline.flows.editing.dropped_registers import keep_as_register, register_like
from wearline.flows.editing.readings import Export, Place, accept_export, try_export
from wearline.flows.editing.uploads import waiting_uploads
from wearline.flows.inbox import name_in_project, scan_inbox
from wearline.schemas.errors import UsageError
from wearline.transforms.logs.inspect.inspection import Inspection
from wearline.transforms.logs.inspect.trial import TrialReading
from wearline.transforms.messages import numbers
from wearline.workbench.desk import Desk, Posted, TheDesk, go_to
from wearline.workbench.reading_form import changes_in, column_pickers, meaning_pickers

router = APIRouter()
_SHOWN_ROWS = 8


def _export(desk: TheDesk, file: str, folder: Place = "uploads") -> Export:
    """The name is looked up among the project's files, and never used as a path."""
    project = desk.project
    if folder == "uploads":
        paths = [path for path in waiting_uploads(project) if path.name == file]
    elif folder == "inbox":
        paths = [path for path in scan_inbox(project) if name_in_project(project, path)[0] == file]
    else:
        with desk.results() as results:
            query = "select sha256 from loads where file = ? order by delivery_id desc limit 1"
            paths = [archived_path(project, sha256) for sha256 in results.values(query, [file])]
    if not (paths and paths[0].exists()):
        raise HTTPException(404)
    return Export(file, paths[0], folder)


TheExport = Annotated[Export, Depends(_export)]


@router.get("/reading")
def reading(desk: TheDesk, export: TheExport) -> Response:
    return _show(desk, export, [], {})


@router.post("/reading")
def change_reading(desk: TheDesk, export: TheExport, posted: Posted) -> Response:
    changes = changes_in(posted)
    if "try" in posted or not posted.keys() & {"accept", "register"}:
        return _show(desk, export, changes, posted)
    try:
        if "register" in posted and export.place == "uploads":
            keep_as_register(desk.project, export.path)
        else:
            accept_export(desk.project, export, try_export(desk.project, export, changes))
    except UsageError as error:
        return _show(desk, export, changes, posted, str(error))
    return _go_on(desk)


@router.post("/discard")
def discard(desk: TheDesk, posted: Posted) -> Response:
    for path in waiting_uploads(desk.project):
        if path.name == posted.get("file"):
            path.unlink()
    return _go_on(desk)


def _go_on(desk: Desk) -> Response:
    """To the next file that waits. After the last, one run takes in all that were accepted."""
    if waiting := waiting_uploads(desk.project):
        return go_to("reading", file=waiting[0].name)
    if not desk.runs.is_stale():
        return go_to("files")
    desk.runs.start()
    return go_to("progress")


def _show(
    desk: Desk, export: Export, changes: list[str], posted: Mapping[str, str], fault: str = ""
) -> Response:
    is_upload = export.place == "uploads"
    try:
        found = try_export(desk.project, export, changes)
    except UsageError as error:
        found, fault = None, str(error)
    return desk.page(
        "reading",
        422 if fault else 200,
        export=export,
        changes=changes,
        posted=posted,
        fault=fault,
        found=found,
        register=register_like(desk.project, export.path) if is_upload else None,
        others=len(waiting_uploads(desk.project)) - 1 if is_upload else 0,
        **(_details(found, ZoneInfo(desk.settings.timezone)) if found else {}),
    )


def _details(found: Inspection, zone: ZoneInfo) -> dict[str, Any]:
    trial, rules = found.trial, found.mapping.columns
    doubts = found.reading.doubts if found.reading else []
    notes = dict.fromkeys([*doubts, *(trial.summary.notes if trial else ())])
    return {
        "pickers": list(column_pickers(found)),
        "meanings": meaning_pickers(found),
        "counts": _counts(trial) if trial else {},
        "warnings": [note for note in notes if note.severity == "warning"],
        "remarks": [note for note in notes if note.severity != "warning"],
        "uses": {
            header: [name for name, rule in rules.items() if header in rule.headers]
            for header in found.sheet.headers
        },
        "own_rows": list(zip(*found.first_rows.values(), strict=True))[:_SHOWN_ROWS],
        "read_rows": trial.first_rows[:_SHOWN_ROWS].to_pylist() if trial else [],
        "zone": zone,
    }


def _counts(trial: TrialReading) -> dict[str, str]:
    kinds, hours = trial.rows_by_kind, trial.stopped_hours
    return {
        "Rows used": numbers.count(trial.summary.rows_loaded),
        "Assets": numbers.count(trial.assets),
        "Repairs": numbers.count(kinds.get("corrective", 0)),
        "Planned jobs": numbers.count(kinds.get("preventive", 0) + kinds.get("inspection", 0)),
        "Hours down": numbers.measured(hours) if hours is not None else "Unknown",
    }
