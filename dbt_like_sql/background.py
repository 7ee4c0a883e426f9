"""Builds models on a second thread, while the run's own thread does other work."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from threading import Condition, Thread

import duckdb

from wearline.dbt_like_sql.runner import MARTS_DATABASE, ModelRunner


class BackgroundBuilder:
    """A fault is passed over here. It is met again, and raised, by whatever needs the model."""

    def __init__(self, models: ModelRunner, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._models = models.on(connection)
        self._waiting: deque[str | None] = deque()
        self._changed = Condition()
        self._is_closed = False
        self._thread = Thread(target=self._work, name="models", daemon=True)
        self._thread.start()

    def start(self, first: Sequence[str] = (), last: Sequence[str] = ()) -> None:
        """Put these models before, and after, those that are waiting."""
        with self._changed:
            self._waiting.extendleft(reversed(first))
            self._waiting.extend(last)
            self._changed.notify()

    def write_out_marts(self) -> None:
        """Once the waiting models are built, so that publishing finds little left to write."""
        with self._changed:
            self._waiting.append(None)
            self._changed.notify()

    def finish(self) -> None:
        """Drops what is waiting, and waits for what is under way."""
        self._stop_taking()
        self._thread.join()

    def close(self) -> None:
        """Drops what is waiting, and breaks off what is under way."""
        self._stop_taking()
        while self._thread.is_alive():  # One model may need others, each with a query of its own.
            self.connection.interrupt()
            self._thread.join(0.01)

    def _stop_taking(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._is_closed)
                if self._is_closed:
                    return
                name = self._waiting.popleft()
            with suppress(Exception):
                if name:
                    self._models.build(name)
                else:
                    self.connection.execute(f"checkpoint {MARTS_DATABASE}")
