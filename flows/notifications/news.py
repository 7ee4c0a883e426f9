"""Tells each recipient what has changed since the last message that reached them.

What a recipient knows is updated only when a message gets through, so one that could not be sent
needs no queue: the next run finds the same news.
"""

import logging
import time
from collections.abc import Container, Iterator
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import count, takewhile
from typing import Any
from zoneinfo import ZoneInfo

from filelock import FileLock
from pydantic import TypeAdapter, ValidationError

from wearline.flows.notifications.problems import OpenProblem, data_problems, failure_problem
from wearline.flows.notifications.sending import (
    Recipient,
    Tone,
    recipients,
    send,
    workbook_to_attach,
)
from wearline.flows.project import Project
from wearline.flows.run_result import RunResult
from wearline.flows.run_state import read_state
from wearline.flows.service.records import read_record, service_dir, write_record
from wearline.schemas.errors import WearlineError
from wearline.schemas.settings.loading import read_toml
from wearline.schemas.settings.notify import NotifySettings
from wearline.transforms.messages import numbers
from wearline.transforms.messages.operations.notifications import (
    MessageNotSent,
    News,
    RunSummary,
    SendingFailed,
    news_message,
)
from wearline.transforms.messages.run_summary import RecommendationChanged

_MOST_CHANGES_KEPT = 20
_DAY_SECONDS = 86400
# A nightly run ends a little earlier on some nights than on others.
_REMINDER_SLACK_SECONDS = 3600

logger = logging.getLogger("wearline")


@dataclass(frozen=True)
class _Knowledge:
    """What one recipient has been told, and the changes that still wait for them."""

    problems: dict[str, OpenProblem] = field(default_factory=dict)
    told_at: float = 0.0
    has_results: bool = False
    unsent_changes: list[str] = field(default_factory=list)
    unsent_change_count: int = 0


def tell_recipients(project: Project, outcome: RunResult | str) -> None:
    """`outcome` is a published run, or the error of a failed one. It never fails a run."""
    record = read_record(project, "notify")
    settings = _settings(project, record)
    if not (addressed := recipients(settings)):
        if record:
            write_record(project, "notify", {})
        return
    with ExitStack() as lock:
        with suppress(OSError):  # A full disk can refuse even the lock.
            lock.enter_context(FileLock(service_dir(project) / "notify.lock", timeout=300))
        saved = read_record(project, "notify").get("recipients", {})
        known, faults = {}, {}
        for recipient in _with_those_known(addressed, saved):
            knowledge = _knowledge(saved.get(recipient.name))
            knowledge, fault = _tell(project, settings, recipient, knowledge, outcome)
            known[recipient.name] = asdict(knowledge)
            if fault:
                faults[recipient.name] = fault
                logger.warning(MessageNotSent(recipient.name, fault).sentence())
        remembered = settings.model_dump(mode="json") | {"urls": settings.urls}
        write_record(
            project, "notify", {"settings": remembered, "recipients": known, "faults": faults}
        )


def _with_those_known(addressed: list[Recipient], saved: Container[str]) -> Iterator[Recipient]:
    """A run by hand may lack the service's variable. Its news then waits for each address."""
    for recipient in addressed:
        yield recipient
        further = (replace(recipient, position=position) for position in count(1))
        yield from () if recipient.address else takewhile(lambda r: r.name in saved, further)


def _settings(project: Project, record: dict[str, Any]) -> NotifySettings:
    """Wrong settings are a failure worth hearing of, so only this section has to be right."""
    with suppress(WearlineError, OSError, ValidationError):
        content = read_toml(project.settings_file) if project.settings_file.exists() else {}
        return NotifySettings.model_validate(content.get("notify", {}))
    with suppress(ValidationError):
        return NotifySettings.model_validate(record.get("settings", {}))
    return NotifySettings()


def _knowledge(saved: object) -> _Knowledge:
    try:
        return TypeAdapter(_Knowledge).validate_python(saved)
    except ValidationError:
        return _Knowledge()


def _tell(
    project: Project,
    settings: NotifySettings,
    recipient: Recipient,
    known: _Knowledge,
    outcome: RunResult | str,
) -> tuple[_Knowledge, str]:
    """What the recipient knows afterwards, and what went wrong, if anything."""
    result = outcome if isinstance(outcome, RunResult) else None
    wants_results = bool(result) and "recommendations" in settings.about
    if result and wants_results:
        changes = [RecommendationChanged(**change).sentence() for change in result.changes]
        known = replace(
            known,
            unsent_changes=[*known.unsent_changes, *changes][:_MOST_CHANGES_KEPT],
            unsent_change_count=known.unsent_change_count + len(changes),
        )
    problems = _problems(project, settings, known, outcome)
    news = _news(known, problems, is_published=bool(result))
    wait_seconds = (settings.remind_days or 0) * _DAY_SECONDS - _REMINDER_SLACK_SECONDS
    is_due = (
        news.new_problems
        or news.solved_problems
        or news.change_count
        or (wants_results and not known.has_results)
        or (result and settings.every_run)
        or (problems and settings.remind_days and time.time() > known.told_at + wait_seconds)
    )
    if not is_due:
        return replace(known, problems=problems), ""
    message = news_message(project.root.name, news, _summary(project, result) if result else None)
    tone: Tone = "failure" if not result else "warning" if problems else "success"
    try:
        workbook = workbook_to_attach(project, settings) if result else None
        fault = send(recipient, message, tone, workbook)
    except Exception as error:  # Its text could hold the address.
        fault = SendingFailed(type(error).__name__).sentence()
    if fault:
        return known, fault
    if not result:
        return replace(known, problems=problems, told_at=time.time()), ""
    return _Knowledge(problems, time.time(), has_results=True), ""


def _problems(
    project: Project, settings: NotifySettings, known: _Knowledge, outcome: RunResult | str
) -> dict[str, OpenProblem]:
    if isinstance(outcome, RunResult):
        problems = data_problems(read_state(project), outcome)
    else:  # A run that failed shows nothing about the data.
        standing = {key: p for key, p in known.problems.items() if p.subject == "data"}
        problems = failure_problem(outcome) | standing
    return {key: problem for key, problem in problems.items() if problem.subject in settings.about}


def _news(known: _Knowledge, problems: dict[str, OpenProblem], *, is_published: bool) -> News:
    over = [p.when_over for key, p in known.problems.items() if key not in problems and p.when_over]
    return News(
        new_problems=[p.sentence for key, p in problems.items() if key not in known.problems],
        lasting_problems=[p.sentence for key, p in problems.items() if key in known.problems],
        solved_problems=over if is_published else [],
        changes=known.unsent_changes if is_published else [],
        change_count=known.unsent_change_count if is_published else 0,
    )


def _summary(project: Project, result: RunResult) -> RunSummary:
    zone = ZoneInfo("UTC")
    with suppress(WearlineError):
        zone = ZoneInfo(project.load_settings().timezone)
    return RunSummary(
        as_of_text=numbers.moment(result.as_of.astimezone(zone)),
        headline=result.headline,
        actions=[row["action"] for row in result.actions],
        report_path=str(result.report_path),
    )
