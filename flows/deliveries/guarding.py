"""Sees to it that no file takes a run down while it is read, nor every run after it."""

import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeVar

from wearline.flows.stopping import raise_if_stopped
from wearline.schemas.errors import WearlineError
from wearline.transforms.logs.formats.size_limits import needs_too_much_memory, run_capped
from wearline.transforms.logs.opening import LogParams
from wearline.transforms.messages.operations.deliveries import ReaderFailed

_PROGRAM_BYTES = 1e9
_MEMORY_PER_UNPACKED_BYTE = 3


class _Job(Protocol):
    @property
    def archived(self) -> Path: ...
    @property
    def params(self) -> LogParams: ...


Job = TypeVar("Job", bound=_Job)
Result = TypeVar("Result")


def guarded(parse: Callable[[Job], Result], job: Job) -> Result | str:
    """`parse(job)`, or the reason to refuse a file that the reader cannot survive.

    A mark stands beside the file while it is read. One that is left over means that a process
    died here, perhaps by chance, so this time the file is read in a process of its own.
    """
    mark = job.archived.with_suffix(".reading")
    if mark.exists():
        return _parse_apart(parse, job, mark)
    if job.archived.exists():
        mark.touch()
    try:
        return _parse_here(parse, job)
    finally:
        mark.unlink(missing_ok=True)


def _parse_here(parse: Callable[[Job], Result], job: Job) -> Result | str:
    try:
        return parse(job)
    except (WearlineError, OSError):
        raise
    except MemoryError:
        return str(needs_too_much_memory(job.params.limits))
    except Exception as error:
        raise_if_stopped()
        if os.environ.get("WEARLINE_DEBUG"):
            raise
        return ReaderFailed(f"{type(error).__name__}: {error}").sentence()


def _parse_apart(parse: Callable[[Job], Result], job: Job, mark: Path) -> Result | str:
    limits = job.params.limits
    cap_bytes = _PROGRAM_BYTES + _MEMORY_PER_UNPACKED_BYTE * limits.max_unpacked_gb * 1e9
    command = [sys.executable, "-P", "-m", __name__]
    ended = run_capped(command, cap_bytes, pickle.dumps((parse, job)))
    raise_if_stopped()
    if ended.exit_status:
        return ReaderFailed("the process that read it crashed or ran out of memory").sentence()
    mark.unlink(missing_ok=True)
    outcome = pickle.loads(ended.output)
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome


def _answer() -> None:
    parse, job = pickle.load(sys.stdin.buffer)
    try:
        outcome: Any = _parse_here(parse, job)
    except (WearlineError, OSError) as error:
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    _answer()
