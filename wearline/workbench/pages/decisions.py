"""Accepting and declining recommendations, and what came of it."""

import json
from datetime import datetime
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from wearline.flows.editing.decisions import evidence_of, record_decision, take_back
from wearline.flows.editing.faults import EditRefusedError
from wearline.schemas.errors import UsageError
from wearline.workbench.desk import Desk, Posted, TheDesk, go_to
from wearline.workbench.forms import FOREIGN_FORM, Form

router = APIRouter()


@router.get("/decisions")
def decisions(desk: TheDesk, saved: str = "") -> Response:
    return _show(desk, is_saved=bool(saved))


@router.post("/decisions")
def decide(desk: TheDesk, posted: Posted) -> Response:
    typed = {name: posted.get(name, "").strip() for name in ("action_key", "decision", "reason")}
    seen = _texts(posted.get("seen", ""))
    now = datetime.now(ZoneInfo(desk.settings.timezone))
    try:
        if typed["decision"] == "none":
            take_back(desk.project, typed["action_key"], seen)
        else:
            evidence = _texts(posted.get("evidence", ""))
            record_decision(desk.project, **typed, at=now, evidence=evidence, seen=seen)
    except EditRefusedError as error:
        return _show(desk, 422, refused={**typed, "fault": error.faults[0].message})
    desk.runs.start()
    return go_to("decisions", saved="yes")


def _texts(sent: str) -> dict[str, str]:
    try:
        return {name: str(text) for name, text in json.loads(sent or "{}").items()}
    except (ValueError, AttributeError):
        raise UsageError(FOREIGN_FORM) from None


def _show(
    desk: Desk, status: int = 200, is_saved: bool = False, refused: dict[str, str] | None = None
) -> Response:
    with desk.results() as results:
        actions = results.rows("from actions where kind <> 'data' order by rank")
        outcomes = {row.action_key: row for row in results.rows("from decisions")}
    # The register is ahead of the marts until the run that a decision starts has ended.
    form = Form(desk)
    saved = {row.get("action_key", ""): row for row in form.rows("decisions")}
    offered = [(row, evidence_of(row._asdict())) for row in actions]
    return desk.page(
        "decisions",
        status,
        form=form,
        actions=[
            (row, evidence)
            for row, evidence in offered
            if row.action_key not in saved
            or (row.is_raised_again and not evidence.items() <= saved[row.action_key].items())
        ],
        saved=saved,
        outcomes=outcomes,
        is_saved=is_saved,
        refused=refused,
    )
