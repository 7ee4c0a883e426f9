"""Ends a run early: on Ctrl-C, on a signal from Prefect or the system, or at its time limit.

Libraries turn an interruption into an error of their own, or swallow it. So the cause is noted as
the signal comes, and whoever meets an error asks first whether the run was stopped.
"""

import _thread
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

# How long a run that is past its limit gets to end by itself.
GRACE_SECONDS = 60.0


class TimeIsUp(BaseException):
    """Like KeyboardInterrupt it is no Exception, so that nothing takes it for a fault to handle."""


@dataclass
class _Watch:
    cause: BaseException | None = None
    is_past_stopping: bool = False
    interrupts: list[Callable[[], None]] = field(default_factory=list)


_of_thread = threading.local()


def raise_if_stopped() -> None:
    watch = _current()
    if watch.cause and not watch.is_past_stopping:
        raise watch.cause from None


def finish_regardless() -> None:
    """From here on the run is not stopped: what is left is short, and must not be half done."""
    raise_if_stopped()
    _current().is_past_stopping = True


def interrupt_when_late(interrupt: Callable[[], None]) -> None:
    """Name a way to break into work that hears no signal, such as a query on another thread."""
    _current().interrupts.append(interrupt)


@contextmanager
def stoppable(limit_seconds: float | None, when_stuck: Callable[[], None]) -> Iterator[None]:
    """`when_stuck` is called on another thread if the run outlasts its limit and the grace."""
    watch, ended = _Watch(), threading.Event()
    hears_signals = threading.current_thread() is threading.main_thread()

    def keep_time() -> None:
        if ended.wait(limit_seconds) or watch.is_past_stopping:
            return
        watch.cause = watch.cause or TimeIsUp()
        if hears_signals:
            _interrupt_main_thread()
        for interrupt in watch.interrupts:
            interrupt()
        if not ended.wait(GRACE_SECONDS):
            when_stuck()

    numbers = (signal.SIGINT, signal.SIGTERM) if hears_signals else ()
    before = {number: signal.getsignal(number) for number in numbers}
    for number, handler in before.items():
        signal.signal(number, _noting(watch, handler))
    clock = threading.Thread(target=keep_time, name="time-limit", daemon=True)
    _of_thread.watch = watch
    try:
        if limit_seconds:
            clock.start()
        yield
    except Exception:
        raise_if_stopped()
        raise
    finally:
        watch.is_past_stopping = True
        ended.set()
        if clock.is_alive():
            clock.join()
        del _of_thread.watch
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def _noting(watch: _Watch, earlier: Any) -> Callable[[int, FrameType | None], None]:
    def on_signal(number: int, frame: FrameType | None) -> None:
        if watch.is_past_stopping:
            return
        if isinstance(watch.cause, TimeIsUp):
            raise watch.cause
        try:
            if callable(earlier):  # Python's own for Ctrl-C, or Prefect's for a cancelled run.
                earlier(number, frame)
            elif earlier != signal.SIG_IGN:
                raise SystemExit(128 + number)
        except BaseException as cause:
            watch.cause = cause
            raise

    return on_signal


def _interrupt_main_thread() -> None:
    if hasattr(signal, "pthread_kill"):  # This also ends a wait in a system call.
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def _current() -> _Watch:
    return getattr(_of_thread, "watch", None) or _Watch()
