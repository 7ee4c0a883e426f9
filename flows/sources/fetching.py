"""Streams a query's rows from a database into a Parquet file, which is then read like any log."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from wearline.flows.sources.bookmarks import Bookmark
from wearline.flows.sources.cells import NOT_ONE_TYPE, cell_texts, typed_values
from wearline.flows.sources.connection import (
    NestingError,
    PullError,
    address_of,
    cause_of,
    parse_address,
    read_only_connection,
)
from wearline.schemas.settings.database import DatabaseKeys
from wearline.transforms.logs.formats.headers import name_columns

if TYPE_CHECKING:
    from sqlalchemy import Connection, Executable

_FIRST_BATCH_ROWS = 500
_MOST_BATCH_ROWS = 20_000
_BATCH_BYTES = 16 << 20


@dataclass(frozen=True)
class Fetched:
    rows: int
    began_at: Bookmark | None
    """With no ranges, all rows were fetched. None if the source has no cursor."""
    cursors: pa.Array | None
    """Each row's cursor value. None if there is no cursor, or its values are of mixed types."""


def fetch(
    source: DatabaseKeys, folder: Path, target: Path, bookmark: Bookmark | None = None
) -> Fetched:
    """Write the rows from `bookmark` on, or all rows, to `target`. Raises PullError.

    A driver that waits for a dead server hears no signal, so it works on a thread of its own.
    """
    address = address_of(source)
    url, timeout_seconds = parse_address(address, folder), source.timeout_minutes * 60
    outcome: Future[Fetched] = Future()
    given_up = threading.Event()

    def work() -> None:
        try:
            with read_only_connection(address, url, timeout_seconds) as connection:
                fetched = _fetch(connection, source, target, bookmark, given_up)
            outcome.set_result(fetched)
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="pull", daemon=True).start()
    try:
        return outcome.result(timeout_seconds)
    except TimeoutError:
        raise PullError(
            f"The pull did not end within {source.timeout_minutes:g} minutes",
            "Check the server, or raise timeout_minutes in the [[source]] block.",
        ) from None
    finally:
        given_up.set()


def _fetch(
    connection: Connection,
    source: DatabaseKeys,
    target: Path,
    bookmark: Bookmark | None,
    given_up: threading.Event,
) -> Fetched:
    from sqlalchemy.exc import DBAPIError

    try:
        statement, bookmark = _statement(connection, source.query or "", bookmark)
    except DBAPIError as error:
        if error.connection_invalidated or given_up.is_set():
            raise
        raise NestingError(cause_of(error, address_of(source)), "Check the query.") from None
    result = connection.execute(statement, execution_options={"stream_results": True})
    names = list(result.keys())
    position = _cursor_position(source.cursor, names) if source.cursor else None
    schema = pa.schema(dict.fromkeys(name_columns(names), pa.string()))
    rows, batch_rows, cursors = 0, _FIRST_BATCH_ROWS, []
    if given_up.is_set():  # By now `target` may be another pull's.
        return Fetched(0, None, None)
    # The archive compresses the whole file.
    plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
    with result, pq.ParquetWriter(target, schema, **plain) as writer:
        while not given_up.is_set() and (batch := result.fetchmany(batch_rows)):
            columns = list(zip(*batch, strict=True))
            cells = pa.table(list(map(cell_texts, columns)), schema=schema)
            writer.write_table(cells)
            if position is not None:
                cursors.append(typed_values(columns[position]))
            rows += len(batch)
            batch_rows = max(1, min(_MOST_BATCH_ROWS, _BATCH_BYTES * len(batch) // cells.nbytes))
    if position is None:
        return Fetched(rows, None, None)
    return Fetched(rows, bookmark or Bookmark(names[position], ()), _joined(cursors))


def _statement(
    connection: Connection, query: str, bookmark: Bookmark | None
) -> tuple[Executable, Bookmark | None]:
    """The query, narrowed to the rows after the bookmark, and the bookmark less any late rows."""
    import sqlalchemy as sa

    # A colon would begin a parameter, and a closing comment would swallow our bracket.
    whole = sa.text(query.replace(":", r"\:") + "\n")
    if bookmark is None:
        return whole, None
    log = whole.columns(sa.column(bookmark.column)).subquery("log")
    cursor = log.c[bookmark.column]

    def as_given(value: Any) -> Any:
        # Untyped, so that SQLAlchemy neither casts the value nor words it in its own way.
        return sa.bindparam(None, value, type_=sa.types.NullType())

    places = [(cursor < as_given(r.end), number) for number, r in enumerate(bookmark.ranges)]
    earlier = sa.select(sa.case(*places).label("place")).where(cursor < as_given(bookmark.start))
    place = earlier.subquery("earlier").c.place
    counted = connection.execute(sa.select(place, sa.func.count()).group_by(place))
    bookmark = bookmark.up_to_late_rows({int(number): rows for number, rows in counted})
    if not bookmark.ranges:
        return whole, bookmark
    is_wanted = sa.or_(cursor >= as_given(bookmark.start), cursor.is_(None))
    return sa.select(sa.text("*")).select_from(log).where(is_wanted), bookmark


def _cursor_position(cursor: str, names: Sequence[str]) -> int:
    folded = [name.casefold() for name in names]
    if cursor in names:
        return names.index(cursor)
    if cursor.casefold() in folded:
        return folded.index(cursor.casefold())
    close = get_close_matches(cursor.casefold(), folded, n=1)
    advice = f'Did you mean "{close[0]}"?' if close else "Add it to the query, or remove cursor."
    raise PullError(f'The query gives no column "{cursor}" to use as the cursor', advice)


def _joined(parts: list[pa.Array | None]) -> pa.Array | None:
    if any(part is None for part in parts):
        return None
    tables = [pa.table({"cursor": part}) for part in parts or [pa.nulls(0)]]
    try:
        return pa.concat_tables(tables, promote_options="permissive")["cursor"].combine_chunks()
    except NOT_ONE_TYPE:
        return None
