"""Turns an unexpected error into a message that says what to do."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from wearline.flows.stopping import raise_if_stopped
from wearline.schemas.errors import WearlineError


@contextmanager
def faults_explained(doing: str) -> Iterator[None]:
    try:
        yield
    except WearlineError:
        raise_if_stopped()
        raise
    except Exception as error:
        raise_if_stopped()
        text = str(error).strip()
        if getattr(error, "errno", None) == errno.ENOSPC or "no space left" in text.lower():
            advice = "The disk is full. Free some space and run again."
        elif isinstance(error, MemoryError | duckdb.OutOfMemoryException):
            advice = (
                "Memory ran out. Raise run.memory_gb in wearline.toml, or use a larger machine."
            )
        elif isinstance(error, duckdb.InterruptException):
            advice = "Something interrupted it. Run again."
        elif isinstance(error, OSError | duckdb.IOException) or "could not write" in text.lower():
            advice = "Check the disk's free space and the folder's permissions, and run again."
        else:
            advice = "This is a fault in Wearline. Set WEARLINE_DEBUG=1 for details, and report it."
        cause = f"{type(error).__name__}: {text}"
        raise WearlineError(
            f"{doing} failed, and the last results stand. {advice} ({cause})"
        ) from error
