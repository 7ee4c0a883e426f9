"""What the log cannot tell, the most useful answer first."""

from dataclasses import dataclass

from fastapi import APIRouter, Response

from wearline.workbench.desk import TheDesk

router = APIRouter()


@dataclass(frozen=True)
class AnswerOnPage:
    """Where a row of `data_gaps` is answered. Its own advice may name a register instead."""

    page: str
    button: str
    task: str = ""


_ANSWERS = {
    "no_log": AnswerOnPage("files", "Add a file", "Add a maintenance log"),
    "quarantine": AnswerOnPage("files#set-aside", "See the rows"),
    "history": AnswerOnPage("files", "Add a file", "Add older logs"),
    "end_times": AnswerOnPage("files", "Check the reading"),
    "service_dates": AnswerOnPage(
        "asset-facts", "Enter dates", "Say when each asset came and went"
    ),
    "ages": AnswerOnPage("asset-facts", "Enter dates", "Say when each asset went into service"),
    "asset_types": AnswerOnPage("asset-facts", "Enter types", "Give each asset a type"),
    "downtime_cost": AnswerOnPage(
        "asset-facts", "Enter costs", "Say what an hour of downtime costs"
    ),
    "components": AnswerOnPage("texts", "Correct texts"),
    "modes": AnswerOnPage("stops", "Review stops"),
    "working_hours": AnswerOnPage("hours", "Enter hours", "Give the working hours"),
    "costs": AnswerOnPage("costs", "Enter costs", "Say what a PM and a failure cost"),
    "current_intervals": AnswerOnPage("costs", "Enter intervals", "Give today's PM intervals"),
    "mttr_targets": AnswerOnPage(
        "costs#types", "Enter targets", "Set a target for the repair time"
    ),
}


@router.get("/questions")
def questions(desk: TheDesk) -> Response:
    with desk.results() as results:
        gaps = results.rows("from data_gaps order by rank")
    return desk.page("questions", gaps=[(gap, _ANSWERS.get(gap.gap)) for gap in gaps])
