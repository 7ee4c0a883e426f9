"""Starts runs and follows them. Each has a process of its own, so the pages stay quick."""

import json
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from threading import Lock, Thread

from wearline.flows.inbox import file_stamp, files_under
from wearline.flows.project import Project
from wearline.flows.run_state import RunState, read_state
from wearline.flows.store import BusyError, run_lock

_DIED = (
    "The run ended without a message, and the last results stand. The window in which you "
    "started `wearline open` may say why."
)
_STOP_SECONDS = 10


@dataclass(frozen=True)
class Progress:
    is_running: bool = False
    step: str = ""
    share_done: float = 0.0
    error: str | None = None
    run_id: int | None = None
    """Of the results that the pages show."""
    is_stale: bool = False
    """A log, a register or the settings have changed since that run began."""


class Runs:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._lock = Lock()
        self._own = Progress()
        self._own_ended_at = datetime.now(UTC)
        self._is_wanted = False
        self._is_stopped = False
        self._process: subprocess.Popen[str] | None = None
        self._spare: subprocess.Popen[str] | None = None

    def prepare(self) -> None:
        """Load the next run's code while the user is still typing."""
        with self._lock, suppress(OSError):
            if not (self._spare or self._is_stopped):
                self._spare = self._new_process()

    def start(self) -> None:
        """During a run this asks for one more, which takes in all that was saved meanwhile."""
        with self._lock:
            self._is_wanted = True
            if not self._own.is_running:
                self._own = Progress(True, "Starting")
                Thread(target=self._run_while_wanted, daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            self._is_stopped, process, spare = True, self._process, self._spare
        for each in filter(None, (process, spare)):
            each.terminate()
            try:
                each.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                each.kill()
        if spare:
            spare.communicate()

    def progress(self) -> Progress:
        """Runs that `serve` or the command line started count too."""
        own = self._own  # first, so that a run which has ended is in the state below
        state = read_state(self._project)
        last, good = state.last_run, state.last_good_run
        run_id = good.run_id if good else None
        if own.is_running:
            return replace(own, run_id=run_id, error=None)
        if last and last.status == "running" and self._is_locked():
            return Progress(True, "A run that was started elsewhere is going", run_id=run_id)
        is_own_newest = own.error and (not last or last.started_at < self._own_ended_at)
        error = own.error if is_own_newest else last.error if last else None
        return Progress(error=error, run_id=run_id, is_stale=self._is_stale(state))

    def is_stale(self) -> bool:
        return self._is_stale(read_state(self._project))

    def _new_process(self) -> subprocess.Popen[str]:
        module, root = f"{__package__}.run_process", str(self._project.root)
        command = [sys.executable, "-P", "-m", module, root]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def _run_while_wanted(self) -> None:
        while True:
            with self._lock:
                if self._is_stopped or not self._is_wanted:
                    self._own_ended_at = datetime.now(UTC)
                    self._own = Progress(error=self._own.error)
                    return
                self._is_wanted, self._own = False, Progress(True, "Starting")
                spare, self._spare = self._spare, None
                try:
                    process = spare if spare and spare.poll() is None else self._new_process()
                    self._process = process
                except OSError as error:
                    self._own = replace(self._own, error=f"The run could not start: {error}.")
                    continue
            with suppress(OSError), process:
                print(file=process.stdin, flush=True)
                for line in process.stdout or ():
                    if line.startswith("{"):
                        self._own = replace(self._own, **json.loads(line))
            if process.returncode and not self._own.error:
                self._own = replace(self._own, error=_DIED)

    def _is_locked(self) -> bool:
        try:
            with run_lock(self._project, 0):
                return False
        except BusyError:
            return True

    def _is_stale(self, state: RunState) -> bool:
        project, good = self._project, state.last_good_run
        logs = files_under(project.inbox)
        if not good:
            return bool(logs)
        edited = [project.settings_file, *files_under(project.registers)]
        return any(
            file_stamp(path)[0] > good.started_at.timestamp() * 1e9 for path in edited
        ) or any(
            list(file_stamp(log)) != state.files.get(log.relative_to(project.inbox).as_posix())
            for log in logs
        )
