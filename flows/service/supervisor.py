"""`wearline serve`: keeps the Prefect server and the runner up, and takes them down together.

It imports no Prefect itself, so it stays small and answers a signal at once.
"""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from logging.handlers import RotatingFileHandler

from filelock import FileLock, Timeout

from wearline.flows.project import Project
from wearline.flows.service import records
from wearline.flows.service.environment import (
    LOOPBACK,
    answers,
    child_environment,
    configured_api_url,
    without_password,
)
from wearline.flows.service.password import how_to_log_in
from wearline.flows.service.processes import Child, LineReader
from wearline.schemas.errors import UsageError, WearlineError

READY = "Serving."
"""How the runner's line begins once its deployments are registered."""
REFUSED = "Refused: "
"""How its line begins when the settings or the server will not do."""

_USUAL_PORT = 4200
_START_UP_SECONDS = 600
_HUNG_SERVER_SECONDS = 600
_HEALTH_CHECK_SECONDS = 60
_LONGEST_RESTART_WAIT_SECONDS = 300


class _Stop(BaseException):
    """A signal asked the service to end."""


def serve(project: Project, say: Callable[[str], None], port: int | None = None) -> None:
    """Serve until Ctrl-C or SIGTERM. A fault at start-up is raised; a later one restarts."""
    project.require()
    settings = project.load_settings().serve
    if settings.work_pool and not configured_api_url():
        raise UsageError(
            "wearline.toml sets serve.work_pool, but PREFECT_API_URL is not set. Set it to the "
            "server that has the pool, or remove work_pool."
        )
    with _only_service(project), _service_log(project) as log:
        supervisor = _Supervisor(project, port or settings.port, say, log)
        try:
            with _signals_call(supervisor.ask_to_stop), suppress(_Stop):
                supervisor.keep_up()
        finally:
            records.withdraw_heartbeat(project)
        supervisor.say("Stopped.")


class _Supervisor:
    def __init__(
        self, project: Project, port: int | None, say: LineReader, log: LineReader
    ) -> None:
        self._project = project
        self._ports = [port] if port else [_USUAL_PORT, 0]
        self._say = say
        self._log = log
        self._owns_server = configured_api_url() is None
        self._api_url = configured_api_url() or ""
        self._is_asked_to_stop = False
        self._is_ready = False
        self._has_been_ready = False
        self._refusal = ""
        self._last_heartbeat = (0.0, False)

    def ask_to_stop(self) -> None:
        self._is_asked_to_stop = True

    def say(self, line: str) -> None:
        self._log(line)
        with suppress(OSError, UnicodeError):  # A closed terminal must not stop the runs.
            self._say(line)

    def keep_up(self) -> None:
        wait_seconds = 5.0
        while True:
            started = time.monotonic()
            try:
                self._run_children()
            except WearlineError as fault:
                if not self._has_been_ready:
                    raise
                self._is_ready = False
                if time.monotonic() - started > _START_UP_SECONDS:
                    wait_seconds = 5.0
                self.say(f"{fault} Starting again in {wait_seconds:.0f} s.")
                self._wait(wait_seconds)
                wait_seconds = min(2 * wait_seconds, _LONGEST_RESTART_WAIT_SECONDS)

    def _run_children(self) -> None:
        with ExitStack() as children:
            server = self._start_server(children) if self._owns_server else None
            if not server and not answers(self._api_url):
                raise WearlineError(
                    f"No Prefect server answers at {without_password(self._api_url)}. Start it, "
                    "correct PREFECT_API_URL, or unset that to have Wearline start its own."
                )
            arguments = ["own" if server else "shared"]
            runner = self._start("runner", arguments, self._hear_runner)
            children.callback(runner.stop, patience_seconds=20)
            self._watch(runner, server)

    def _start_server(self, children: ExitStack) -> Child:
        self.say("Starting the Prefect server.")
        self._api_url = ""
        server = self._start("server", [str(port) for port in self._ports], self._hear_server)
        children.callback(server.stop, patience_seconds=10)
        deadline = time.monotonic() + _START_UP_SECONDS
        while not (self._api_url and answers(self._api_url, timeout_seconds=2)):
            status = server.poll()
            if status == UsageError.exit_status:
                raise UsageError(
                    f"Port {self._ports[0]} is in use or not allowed. Choose another with --port "
                    "or serve.port, or give neither to take a free one."
                )
            if status is not None or time.monotonic() > deadline:
                raise self._fault("The Prefect server did not start")
            self._wait(0.5)
        self.say(f"Prefect UI: {self._api_url.removesuffix('/api')}")
        self.say(how_to_log_in(self._project))
        return server

    def _watch(self, runner: Child, server: Child | None) -> None:
        checked = answered = time.monotonic()
        while (status := runner.poll()) is None:
            if server and server.poll() is not None:
                raise self._fault("The Prefect server ended")
            if server and time.monotonic() - checked > _HEALTH_CHECK_SECONDS:
                checked = time.monotonic()
                if answers(self._api_url):
                    answered = checked
                elif checked - answered > _HUNG_SERVER_SECONDS:
                    raise self._fault("The Prefect server stopped answering")
            self._wait(1)
        if status == UsageError.exit_status:
            runner.stop(patience_seconds=0)  # Reads its output to the end.
            raise UsageError(self._refusal)
        raise self._fault("The runner ended")

    def _start(self, name: str, arguments: list[str], on_output: LineReader) -> Child:
        environment = child_environment(self._project)
        if self._api_url:
            environment["PREFECT_API_URL"] = self._api_url
        return Child(
            f"wearline.flows.service.{name}",
            [str(self._project.root), *arguments],
            environment,
            # Not the project folder, where a user's data.py or prefect.toml would be picked up.
            records.service_dir(self._project),
            on_output,
            lambda line: self._log(f"{name}: {line}"),
        )

    def _hear_server(self, line: str) -> None:
        if line.isdigit() and not self._api_url:
            self._api_url = f"http://{LOOPBACK}:{line}/api"
        else:
            self._log(f"server: {line}")

    def _hear_runner(self, line: str) -> None:
        if line.startswith(REFUSED):
            self._refusal = line.removeprefix(REFUSED)
            return
        if line.startswith(READY):
            self._is_ready = self._has_been_ready = True
        self.say(line)

    def _fault(self, what: str) -> WearlineError:
        return WearlineError(f"{what}; see {records.log_path(self._project)}.")

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not self._is_asked_to_stop:
            self._beat()
            if time.monotonic() >= deadline:
                return
            time.sleep(0.1)
        self.say("Stopping.")
        raise _Stop

    def _beat(self) -> None:
        now, is_ready = time.time(), self._is_ready
        written_at, was_ready = self._last_heartbeat
        if is_ready != was_ready or abs(now - written_at) > records.HEARTBEAT_SECONDS:
            records.write_heartbeat(self._project, self._api_url, self._owns_server, is_ready)
            self._last_heartbeat = (now, is_ready)


@contextmanager
def _only_service(project: Project) -> Iterator[None]:
    folder = records.service_dir(project)
    lock = FileLock(folder / "serve.lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        other = records.read_heartbeat(project)
        where = f" (process {other.pid} on {other.host})" if other else ""
        raise UsageError(
            f"{project.root} is already being served{where}. Stop that service first; "
            "`wearline status` shows how it is going."
        ) from None
    except OSError as error:
        raise WearlineError(f"Cannot write in {folder}: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _service_log(project: Project) -> Iterator[LineReader]:
    handler = RotatingFileHandler(
        records.log_path(project), maxBytes=2_000_000, backupCount=2, encoding="utf-8"
    )
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.Logger("wearline.serve")  # Unregistered, so nothing else writes to it.
    logger.addHandler(handler)
    try:
        yield lambda line: logger.info("%s", line)
    finally:
        with suppress(OSError):
            handler.close()


@contextmanager
def _signals_call(ask_to_stop: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        raise UsageError("The service must run in the main thread, where it can hear a signal.")
    numbers = [signal.SIGINT, signal.SIGTERM]
    for name in ("SIGBREAK", "SIGHUP"):  # Windows has one, POSIX the other; nohup is respected.
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            numbers.append(number)
    before = {number: signal.signal(number, lambda *_: ask_to_stop()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
