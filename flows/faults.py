"""Turns an unexpected error into a message that says what to do."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from wearline.schemas.errors import WearlineError


@contextmanager
def faults_explained(doing: str) -> Iterator[None]:
    try:
        yield
    except WearlineError:
        raise
    except Exception as error:
        text = str(error).strip()
        if getattr(error, "errno", None) == errno.ENOSPC or "no space left" in text.lower():
            cure = "The disk is full. Free some space and run again."
        elif isinstance(error, MemoryError | duckdb.OutOfMemoryException):
            cure = "Memory ran out. Raise run.memory_gb in wearline.toml, or use a larger machine."
        elif isinstance(error, OSError | duckdb.IOException) or "could not write" in text.lower():
            cure = "Check the disk's free space and the folder's permissions, and run again."
        else:
            cure = "This is a fault in Wearline. Set WEARLINE_DEBUG=1 for details, and report it."
        raise WearlineError(
            f"{doing} failed, and the last results stand. {cure} ({type(error).__name__}: {text})"
        ) from error
