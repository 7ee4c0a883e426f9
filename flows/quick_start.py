"""Sets up a process whose one job is a run. It is entered before the slow imports."""

import ctypes
import gc
import os
import platform
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from wearline.flows import library_worker
from wearline.flows.inbox import paths_under
from wearline.flows.project import Project

_FOR_NEW_DATA = ("wearline.transforms.checks.lean_import", "lifelines", "reliability.Fitters")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


@contextmanager
def quick_start(project_dir: Path, files: Sequence[Path] = ()) -> Iterator[None]:
    if "numpy" in sys.modules:  # A program that calls the command has its own set-up.
        yield
        return
    # Our arrays are too small for BLAS's threads, which spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000)
    # A thread that comes back from DuckDB should not wait long for its turn.
    sys.setswitchinterval(0.0005)
    _reuse_freed_memory()
    for_new_data = _FOR_NEW_DATA if _may_have_new_data(Project(project_dir), files) else ()
    with library_worker.apart(*for_new_data):
        yield
    gc.freeze()  # Spares the last collection as the process ends.


def _reuse_freed_memory() -> None:
    """By default glibc gives each large array fresh pages, and the system must clear every one."""
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        mallopt(_M_TRIM_THRESHOLD, 128 * 2**20)


def _may_have_new_data(project: Project, files: Sequence[Path]) -> bool:
    """A wrong answer costs only time: what was not imported ahead is imported on first use."""
    try:
        last_run = project.store.stat().st_mtime
        return any(
            path.stat().st_ctime > last_run for path in (*files, *paths_under(project.inbox))
        )
    except OSError:
        return True
