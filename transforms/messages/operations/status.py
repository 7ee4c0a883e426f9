"""The lines of `wearline status`. Times are in the schedule's zone."""

from datetime import datetime
from pathlib import Path

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding


class ServiceIsOff(Finding):
    def sentence(self) -> str:
        return "Not running. `wearline serve` starts it."


class ServiceDied(Finding):
    log: Path

    def sentence(self) -> str:
        return f"It ended without being stopped. See {self.log}, and start it again."


class ServiceIsStarting(Finding):
    log: Path

    def sentence(self) -> str:
        return f"Starting. If this lasts, see {self.log}."


class ServiceIsUp(Finding):
    process_id: int
    server: str

    def sentence(self) -> str:
        return f"Running as process {self.process_id}, with Prefect at {self.server}"


class NothingPublished(Finding):
    def sentence(self) -> str:
        return "Nothing has been published yet."


class LastGoodRun(Finding):
    run_id: int | None
    as_of: datetime | None
    overdue_since: datetime | None

    def sentence(self) -> str:
        as_of = f", as of {numbers.moment(self.as_of)}" if self.as_of else ""
        late = self.overdue_since and f" The next was due at {numbers.moment(self.overdue_since)}."
        return f"Run {self.run_id}{as_of}.{late or ''}"


class RunIsUnderWay(Finding):
    def sentence(self) -> str:
        return "Under way."


class RunWasKilled(Finding):
    def sentence(self) -> str:
        return "It was killed before it could finish. The next run will do its work."


class RunWasStopped(Finding):
    def sentence(self) -> str:
        return "The run was stopped before it could finish. The last results stand."


class RunWasCancelled(Finding):
    def sentence(self) -> str:
        return "The run was cancelled in Prefect. The last results stand."


class NextRun(Finding):
    cron: str
    is_served: bool

    def sentence(self) -> str:
        if not self.cron:
            return "No schedule is set."
        condition = "" if self.is_served else ", if `wearline serve` or cron starts it"
        return f'By the schedule "{self.cron}"{condition}.'


class NoticesUndelivered(Finding):
    count: int
    fault: str

    def sentence(self) -> str:
        return f"{count_of(self.count, 'notice')} not delivered ({self.fault})."
