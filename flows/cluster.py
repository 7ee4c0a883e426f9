"""Runs a pure function on each partition of the heavy work, here or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import metadata
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from wearline.schemas.errors import UsageError, WearlineError
from wearline.schemas.settings.cluster import ClusterSettings

if TYPE_CHECKING:
    from prefect_dask import DaskTaskRunner

MapFunction = Callable[[Callable[[Any], Any], Iterable[Any]], list[Any]]

_WORKER_WAIT_SECONDS = 300


@contextmanager
def open_cluster(settings: ClusterSettings) -> Iterator[MapFunction]:
    """Yield `map(function, partitions)`, which returns the results in the partitions' order.

    A cluster is started or joined at the first call that has work, and left at the end.
    """
    if settings.dask is None:
        yield _map_here
        return
    if not find_spec("prefect_dask"):
        raise UsageError(
            "wearline.toml sets cluster.dask, but the dask extra is not installed. Run "
            '`pip install ".[dask]"` in Wearline\'s source folder, or remove the setting.'
        )
    with ExitStack() as cleanup:
        yield _Cluster(settings.dask, cleanup).map


def _map_here(function: Callable[[Any], Any], partitions: Iterable[Any]) -> list[Any]:
    return [function(partition) for partition in partitions]


class _Cluster:
    def __init__(self, workers_or_address: int | str, cleanup: ExitStack) -> None:
        self._target = workers_or_address
        self._cleanup = cleanup
        self._runner: DaskTaskRunner | None = None

    def map(self, function: Callable[[Any], Any], partitions: Iterable[Any]) -> list[Any]:
        partitions = list(partitions)
        if not partitions:
            return []
        runner = self._runner = self._runner or self._connect()

        from concurrent.futures import CancelledError

        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            futures = self._submit(runner, function, partitions)
            # After submitting, because an adaptive cluster starts workers only for work.
            self._check_workers(runner)
            return [future.result() for future in futures]
        except (KilledWorker, CommClosedError, CancelledError) as error:
            self._runner = None  # A retry of the step connects afresh.
            self._cleanup.close()
            raise WearlineError(
                f"The Dask cluster lost a worker or its scheduler ({type(error).__name__}). Look "
                "in the workers' logs for a lack of memory, and run again."
            ) from ConnectionError(str(error))

    def _connect(self) -> "DaskTaskRunner":
        from wearline.flows.service.environment import LOOPBACK, NO_TELEMETRY, variables_set

        self._cleanup.enter_context(variables_set(NO_TELEMETRY))
        import dask
        from prefect_dask import DaskTaskRunner

        # Dask logs each connection and worker to the terminal; its faults come back as errors.
        for logger in map(logging.getLogger, ("distributed", "prefect.task_runner.dask")):
            self._cleanup.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        if isinstance(self._target, str):
            runner = DaskTaskRunner(address=self._target)
        else:
            # Its sampling profiler feeds only the dashboard, which is off.
            self._cleanup.enter_context(
                dask.config.set({"distributed.worker.profile.enabled": False})
            )
            runner = DaskTaskRunner(
                cluster_kwargs={
                    "n_workers": self._target,
                    "threads_per_worker": 1,
                    "memory_limit": None,  # A share of the memory each would pause a large fit.
                    "silence_logs": logging.CRITICAL,
                    "env": {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL"},
                    "host": LOOPBACK,
                    # The scheduler serves HTTP even with no dashboard, by default on all hosts.
                    "dashboard_address": f"{LOOPBACK}:0",
                    "scheduler_kwargs": {"dashboard": False},
                }
            )
        self._cleanup.enter_context(runner)
        try:
            runner.client  # noqa: B018 - connects on first use
        except (OSError, RuntimeError) as error:
            raise WearlineError(
                f"Cannot use the Dask cluster of cluster.dask = {self._target!r}: {error}. Check "
                "that it is running, or remove the setting to run on this machine."
            ) from error
        return runner

    def _submit(
        self, runner: "DaskTaskRunner", function: Callable[[Any], Any], partitions: list[Any]
    ) -> list[Any]:
        """In a flow run each partition is a Prefect task, if the workers can reach its server."""
        from prefect import Task
        from prefect.cache_policies import NO_CACHE
        from prefect.context import FlowRunContext
        from prefect.settings import get_current_settings

        from wearline.flows.service.environment import is_loopback

        api_url = get_current_settings().api.url or ""
        is_in_reach = isinstance(self._target, int) or not is_loopback(api_url)
        if not (FlowRunContext.get() and is_in_reach):
            return [runner.client.submit(function, part, pure=False) for part in partitions]
        name = getattr(function, "__name__", "partition")
        task = Task(_work_on, name=name, cache_policy=NO_CACHE, persist_result=False)
        return [
            _Unwrapped(runner.submit(task, {"work": _Sealed((function, part))}))
            for part in partitions
        ]

    def _check_workers(self, runner: "DaskTaskRunner") -> None:
        if isinstance(self._target, int):
            return
        try:
            runner.client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError as error:
            raise WearlineError(
                f"The Dask scheduler at {self._target} has had no worker for "
                f"{_WORKER_WAIT_SECONDS} s. Start one, or remove cluster.dask."
            ) from error
        ours = metadata.version("wearline")
        theirs = runner.client.run(metadata.version, "wearline", on_error="return")
        for worker, version in theirs.items():
            if version != ours:
                has = f"Wearline {version}" if isinstance(version, str) else "no Wearline"
                raise UsageError(f"The Dask worker {worker} has {has}. Install {ours} on it.")


class _Sealed:
    """Hides a value from Prefect, which would walk and copy it in search of futures."""

    def __init__(self, value: Any) -> None:
        self.value = value


class _Unwrapped:
    def __init__(self, future: Any) -> None:
        self._future = future

    def result(self) -> Any:
        return self._future.result().value


def _work_on(work: _Sealed) -> _Sealed:
    function, partition = work.value
    return _Sealed(function(partition))
