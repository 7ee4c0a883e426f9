"""Keeps the libraries' results for unchanged data, so that a re-run need not even import them."""

import hashlib
import json
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict, fields, is_dataclass
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from wearline.flows import library_worker
from wearline.flows.run_context import RunContext
from wearline.transforms.life.weibull.engines import LIBRARIES, EngineError

Records = list[dict[str, Any]]
Pending = Callable[[], Records]
"""Waits for a library's rows."""

# Raise this when a kept function's results change.
VERSION = 2


class Memo:
    def __init__(self, context: RunContext) -> None:
        self._build = context
        context.execute("create table if not exists cache.life_memo (digest varchar, rows varchar)")
        self._earlier = dict(context.execute("select digest, rows from cache.life_memo").fetchall())
        self._used: dict[str, str] = {}
        self._started: dict[str, Future[Any]] = {}
        self._versions = [VERSION, *(version(library) for library in LIBRARIES)]
        self.faults: list[str] = []

    def start(self, function: Callable[..., Any], *arguments: Any) -> Pending:
        """The function's rows; none, with an entry in `faults`, if its library fails.

        It runs in `library_worker`, and returns a frame, records, or a dataclass for one row.
        """
        digest = hashlib.sha256()
        for value in (*self._versions, function.__name__, *arguments):
            _feed(digest, value)
        key = digest.hexdigest()
        if key not in self._earlier and key not in self._started:
            self._started[key] = library_worker.submit(function, *arguments)
        return partial(self._collect, key, function.__name__)

    def _collect(self, key: str, name: str) -> Records:
        if key not in self._earlier:
            try:
                self._earlier[key] = json.dumps(_records(self._started[key].result()))
            except EngineError as error:
                self.faults.append(f"{name}: {error}")
                return []
        self._used[key] = self._earlier[key]
        return list(json.loads(self._used[key]))

    def save(self) -> None:
        """Keep what this run used, and no more."""
        self._build.execute(
            "create or replace table cache.life_memo as "
            "select unnest(?::varchar[]) as digest, unnest(?::varchar[]) as rows",
            [list(self._used), list(self._used.values())],
        )


def _records(rows: Any) -> Any:
    if isinstance(rows, pd.DataFrame):
        return rows.to_dict("records")
    return rows if isinstance(rows, list) else [asdict(rows)]


def _feed(digest: Any, value: Any) -> None:
    if is_dataclass(value):
        for field in fields(value):
            _feed(digest, getattr(value, field.name))
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(repr(value.tolist()).encode() if value.dtype == object else value.tobytes())
    else:
        digest.update(f"{value!r};".encode())
