"""Child processes that end with their parent, by means that Windows has too."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil

_PARENT_VARIABLE = "WEARLINE_PARENT_PID"

LineReader = Callable[[str], None]


class Child:
    """`python -m module`, with everything that it starts in turn."""

    def __init__(
        self,
        module: str,
        arguments: Sequence[str],
        environment: Mapping[str, str],
        folder: Path,
        on_output: LineReader,
        on_error_output: LineReader,
    ) -> None:
        # In a group of its own it misses the terminal's Ctrl-C, and we stop things in order.
        self._process = subprocess.Popen(
            [sys.executable, "-u", "-m", module, *arguments],
            env={**environment, _PARENT_VARIABLE: str(os.getpid())},
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._descendants: set[psutil.Process] = set()
        self._readers = [
            _read_lines(self._process.stdout, on_output),
            _read_lines(self._process.stderr, on_error_output),
        ]

    def poll(self) -> int | None:
        """The exit status, if it has ended. Notes its descendants, which a crash would orphan."""
        status = self._process.poll()
        self._descendants = {process for process in self._descendants if _is_running(process)}
        if status is None:
            with suppress(psutil.Error):
                self._descendants.update(psutil.Process(self._process.pid).children(recursive=True))
        return status

    def stop(self, patience_seconds: float) -> None:
        """Ask it to end, then end whatever is left."""
        if self.poll() is None:
            self._process.terminate()
        deadline = time.monotonic() + patience_seconds
        while self.poll() is None and time.monotonic() < deadline:
            time.sleep(0.2)
        self._process.kill()
        self._process.wait()
        _kill(self._descendants)
        for reader in self._readers:
            reader.join(timeout=5)


def end_with_parent() -> None:
    """In a child: end, with all descendants, if the parent is killed before it can stop us."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(int(os.environ[_PARENT_VARIABLE]))
            while _is_running(parent):
                time.sleep(1)
        _kill(psutil.Process().children(recursive=True))
        os._exit(1)

    threading.Thread(target=watch, name="end-with-parent", daemon=True).start()


def _read_lines(stream: IO[str] | None, on_line: LineReader) -> threading.Thread:
    def read() -> None:
        assert stream is not None
        with stream:
            for line in stream:
                on_line(line.rstrip())

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    return reader


def _is_running(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _kill(processes: Iterable[psutil.Process]) -> None:
    processes = list(processes)
    for process in processes:
        with suppress(psutil.Error):  # psutil refuses a process id that has been reused.
            process.kill()
    deadline = time.monotonic() + 10
    while any(map(_is_running, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
