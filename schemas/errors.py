"""The faults that users see as one message. Each names the cause and says what to do."""

from collections.abc import Sequence
from typing import NamedTuple

from wearline.schemas.notes import Offer


class WearlineError(Exception):
    """A run or command failed, and nothing was published."""

    exit_status = 1


class TimeLimitError(WearlineError):
    """A run took longer than `run.time_limit_minutes`."""

    def __init__(self, limit_minutes: float) -> None:
        super().__init__(limit_minutes)
        self.limit_minutes = limit_minutes

    def __str__(self) -> str:
        return (
            f"The run was stopped at its time limit of {self.limit_minutes:g} minutes, and the "
            "last results stand. Look for a slow network share or a slow query in sql/, or raise "
            "run.time_limit_minutes in wearline.toml."
        )


class UsageError(WearlineError):
    """The command line, the settings or a register is wrong."""

    exit_status = 2


class UnreadableFileError(UsageError):
    """A file cannot be read without guessing. A run refuses such a log and goes on."""

    def __init__(self, *args: object, offer: Offer | None = None) -> None:
        super().__init__(*args)
        self.offer = offer


class Answer(NamedTuple):
    """One answer to a question, and the settings that give it, such as `date_order=dmy`."""

    label: str
    changes: tuple[str, ...]


class UnclearFileError(UnreadableFileError):
    """A file has two readings with different results, and nothing decides between them."""

    def __init__(self, reason: str, question: str, answers: Sequence[Answer]) -> None:
        super().__init__(reason, question, answers)
        self.reason, self.question, self.answers = reason, question, tuple(answers)

    def __str__(self) -> str:
        return self.reason
