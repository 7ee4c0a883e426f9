"""What is wrong with a project now, each problem under a key that stays while the problem does."""

import hashlib
import re
from dataclasses import dataclass

from wearline.flows.run_result import RunResult
from wearline.flows.run_state import RunState
from wearline.schemas.settings.notify import Subject
from wearline.transforms.messages.operations.drift import DRIFT_TOPIC
from wearline.transforms.messages.operations.notifications import (
    DeliveryRefused,
    RefusalIsOver,
    RunFailed,
    RunsWorkAgain,
    SourceIsBack,
    SourceWentSilent,
)

# An export that is refused night after night has a new date in its name each time.
_DATE_IN_NAME = re.compile(r"(?<!\d)(\d\d?[-_.]\d\d?[-_.])?(19|20)\d\d[-_.:T\d]*\d|(?<=\D)\d{6,}")


@dataclass(frozen=True)
class OpenProblem:
    subject: Subject
    sentence: str
    when_over: str
    """What to say once it has gone. Empty if that is not worth a message."""


def failure_problem(error: str) -> dict[str, OpenProblem]:
    problem = OpenProblem("failures", RunFailed(error).sentence(), RunsWorkAgain().sentence())
    return {f"failed {_without_figures(error)}": problem}


def data_problems(state: RunState, result: RunResult) -> dict[str, OpenProblem]:
    problems = {}
    for file, reason in result.refused:
        said = DeliveryRefused(file, reason).sentence(), RefusalIsOver(file).sentence()
        problems[f"refused {_DATE_IN_NAME.sub('', file)}"] = OpenProblem("data", *said)
    for source in state.silent_sources:
        said = SourceWentSilent(source).sentence(), SourceIsBack(source).sentence()
        problems[f"silent {source}"] = OpenProblem("data", *said)
    for note in result.notes:
        if note.topic == DRIFT_TOPIC:
            problems[f"drift {_without_figures(note.message)}"] = OpenProblem(
                "data", note.message, ""
            )
    return problems


def _without_figures(text: str) -> str:
    return hashlib.sha256(re.sub(r"[\d.,]+", "", text).encode(errors="replace")).hexdigest()[:16]
