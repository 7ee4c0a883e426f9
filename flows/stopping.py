"""Ends a run early: on Ctrl-C, on a signal from Prefect or the system, or at its time limit.

Libraries turn an interruption into an error of their own, or swallow it. So the cause is noted as
the signal comes, and whoever meets an error asks first whether the run was stopped.
"""

import _thread
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

# How long a run that is past its limit gets to end by itself.
GRACE_SECONDS = 60.0
_ENDED = b"\0"  # No signal has this number.


class TimeIsUp(BaseException):
    """Like KeyboardInterrupt it is no Exception, so that nothing takes it for a fault to handle."""


@dataclass
class _Watch:
    hears_signals: bool = False
    stopping_signals: set[int] = field(default_factory=set)
    cause: BaseException | None = None
    is_past_stopping: bool = False
    interrupts: list[Callable[[], None]] = field(default_factory=list)

    def interrupt(self) -> None:
        for interrupt in self.interrupts:
            with suppress(Exception):  # What it would break into may be closed by now.
                interrupt()


_of_thread = threading.local()


def raise_if_stopped() -> None:
    watch = _current()
    if watch.cause and not watch.is_past_stopping:
        raise watch.cause from None


def finish_regardless() -> None:
    """From here on the run is not stopped: what is left is short, and must not be half done."""
    raise_if_stopped()
    _current().is_past_stopping = True


def interrupt_when_stopped(interrupt: Callable[[], None]) -> None:
    """Name a way to break into work that hears no signal, such as a query."""
    _current().interrupts.append(interrupt)


@contextmanager
def stoppable(
    limit_seconds: float = 0, when_stuck: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """`when_stuck` is called on another thread if the work outlasts its limit and the grace."""
    watch = _Watch(hears_signals=threading.current_thread() is threading.main_thread())
    with ExitStack() as cleanup:
        listener, bell = (cleanup.enter_context(end) for end in socket.socketpair())
        if watch.hears_signals:
            _take_signals(watch, bell, cleanup)
        guard = threading.Thread(
            target=_guard, args=(watch, listener, limit_seconds, when_stuck), daemon=True
        )
        guard.start()
        outer, _of_thread.watch = _current(), watch
        try:
            yield
        except Exception:
            raise_if_stopped()
            raise
        finally:
            watch.is_past_stopping = True
            bell.send(_ENDED)
            guard.join()
            _of_thread.watch = outer


def _take_signals(watch: _Watch, bell: socket.socket, cleanup: ExitStack) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        earlier = signal.getsignal(number)
        if earlier != signal.SIG_IGN:
            watch.stopping_signals.add(number)
        signal.signal(number, _noting(watch, earlier))
        cleanup.callback(signal.signal, number, signal.SIG_DFL if earlier is None else earlier)
    # Python runs a handler only between its own instructions, so not during a long query. But it
    # writes each signal's number to this socket at once.
    bell.setblocking(False)
    cleanup.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(bell.fileno()))


def _guard(
    watch: _Watch, listener: socket.socket, limit_seconds: float, when_stuck: Callable[[], None]
) -> None:
    if _ends_within(watch, listener, limit_seconds) or watch.is_past_stopping:
        return
    watch.cause = watch.cause or TimeIsUp()
    watch.interrupt()
    if watch.hears_signals:
        _interrupt_main_thread()
    if not _ends_within(watch, listener, GRACE_SECONDS):
        when_stuck()


def _ends_within(watch: _Watch, listener: socket.socket, seconds: float) -> bool:
    """Meanwhile it breaks into the work for any signal that has not been heard. 0 is for ever."""
    deadline = time.monotonic() + seconds
    while True:
        listener.settimeout(max(deadline - time.monotonic(), 1e-3) if seconds else None)
        try:
            rung = listener.recv(1)
        except TimeoutError:
            return False
        if rung == _ENDED:
            return True
        if rung[0] in watch.stopping_signals and not (watch.cause or watch.is_past_stopping):
            watch.interrupt()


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
            watch.interrupt()
            raise

    return on_signal


def _interrupt_main_thread() -> None:
    if hasattr(signal, "pthread_kill"):  # This also ends a wait in a system call.
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def _current() -> _Watch:
    return getattr(_of_thread, "watch", None) or _Watch()
