"""Calls the libraries that are slow to import or to run, in a process of their own if it pays.

A command that runs once gains by it: the imports overlap with the run. A program that runs many
times does better to import them once, so unless `apart` is open a call is made in place.
This module imports little, so that the process can start before anything else is loaded.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")

_ENVIRONMENT = {"GX_ANALYTICS_ENABLED": "false", "MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1"}


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.calls = ThreadPoolExecutor(1, "library_worker")
        self._is_closed = False

    def start(self, *modules: str) -> subprocess.Popen[bytes]:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *modules],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | _ENVIRONMENT,
            )
        return self._process

    def call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        try:
            process = self.start()
            assert process.stdin
            assert process.stdout
            pickle.dump((function, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            is_done, result = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            is_done = False
        if is_done:
            return result
        if self._is_closed:
            raise InterruptedError("The run ended before this check did.")
        # Made again here, a call that failed gives its own error and traceback.
        return function(*arguments)

    def close(self) -> None:
        self._is_closed = True
        self.calls.shutdown(wait=False, cancel_futures=True)
        if self._process:
            self._process.kill()
            self.calls.shutdown()
            with suppress(OSError):
                self._process.communicate()


_open: list[_Worker] = []


@contextmanager
def apart(*modules: str) -> Iterator[None]:
    """Send calls to a process of their own, which starts now if it has `modules` to import."""
    if (os.cpu_count() or 1) < 2:
        yield
        return
    worker = _Worker()
    _open.append(worker)
    try:
        if modules:
            with suppress(OSError):
                worker.start(*modules)
        yield
    finally:
        _open.remove(worker)
        worker.close()


def submit(function: Callable[..., Result], *arguments: Any) -> Future[Result]:
    """`function` must be pure and importable by name. Calls are made in the order given."""
    if _open:
        return _open[-1].calls.submit(_open[-1].call, function, arguments)
    done: Future[Result] = Future()
    try:
        done.set_result(function(*arguments))
    except Exception as error:
        done.set_exception(error)
    return done


def share(function: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    """Each part's result, in order. The worker begins at the last part, and we at the first."""
    if not _open or len(parts) < 2:
        return list(map(function, parts))
    offered = [submit(function, part) for part in parts[:0:-1]][::-1]
    return [function(parts[0])] + [
        function(part) if call.cancel() else call.result()
        for part, call in zip(parts[1:], offered, strict=True)
    ]


def _serve(modules: list[str]) -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # reliability prints its results
    gc.disable()  # Imports make many objects and no garbage.
    for module in modules:
        import_module(module)
    gc.freeze()
    gc.enable()
    calls = os.fdopen(sys.stdin.fileno(), "rb", closefd=False)
    while calls.peek(1):
        try:
            function, arguments = pickle.load(calls)
            answer = pickle.dumps((True, function(*arguments)), pickle.HIGHEST_PROTOCOL)
        except Exception:
            answer = pickle.dumps((False, None))
        answers.write(answer)
        answers.flush()


if __name__ == "__main__":
    _serve(sys.argv[1:])
