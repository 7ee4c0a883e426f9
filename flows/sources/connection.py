"""Opens a source's database for reading only, and words what goes wrong without its secrets."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from wearline.schemas.errors import WearlineError
from wearline.schemas.secrets import without_secrets
from wearline.schemas.settings.database import DatabaseKeys
from wearline.transforms.messages.operations.deliveries import PullFailed

if TYPE_CHECKING:
    from sqlalchemy import URL, Connection

_CONNECT_SECONDS = 30
_LONGEST_CAUSE = 400
_EXTRAS = {"postgresql": "postgresql", "mssql": "sqlserver", "oracle": "oracle"}
# SQL Server has no such statement. There, as everywhere, nothing is ever committed.
_READ_ONLY = {
    "sqlite": "pragma query_only = on",
    "postgresql": "set transaction read only",
    "oracle": "set transaction read only",
    "mysql": "start transaction read only",
    "mariadb": "start transaction read only",
}


class PullError(WearlineError):
    """A database could not be read. A run goes on with the rows that it has."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"{cause.rstrip('.')}. {advice}")
        self.finding = PullFailed(cause, advice)


class NestingError(PullError):
    """The database does not take the query inside another one, as a cursor needs."""


def address_of(source: DatabaseKeys) -> str:
    address = source.database or os.environ.get(source.database_env or "", "").strip()
    if not address:
        raise PullError(
            f"The environment variable {source.database_env} is not set",
            "Set it to the database's address for the user or service that runs Wearline.",
        )
    return address


def parse_address(address: str, folder: Path) -> URL:
    """A SQLite file is found from `folder`, and is opened so that it is never made or changed."""
    from sqlalchemy import make_url
    from sqlalchemy.exc import ArgumentError

    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        url = None
    # Past a bare @ in a password, the rest of it would be sent out as the server's name.
    if url is None or re.search(r"://[^:/]*:[^@]*@.*@", address):
        raise PullError(
            "Its address is not one that SQLAlchemy can read",
            "Write it as postgresql://user:password@server/name or sqlite:///cmms.db, and write "
            "any @ in the password as %40.",
        )
    if url.drivername == "postgres":
        return url.set(drivername="postgresql")
    if url.get_backend_name() == "sqlite":
        name = (url.database or "").removeprefix("file:")
        path = folder / Path(name).expanduser()
        if not path.is_file():
            raise PullError(f"There is no SQLite file at {path}", "Check its path.")
        uri = f"file:{quote(path.as_posix())}"
        return url.set(database=uri).update_query_dict({"mode": "ro", "uri": "true"})
    return url


@contextmanager
def read_only_connection(address: str, url: URL, timeout_seconds: float) -> Iterator[Connection]:
    """Any fault, also while rows are fetched, comes out as a PullError."""
    from sqlalchemy import NullPool, create_engine
    from sqlalchemy.exc import NoSuchModuleError

    backend, is_connected = url.get_backend_name(), False
    try:
        engine = create_engine(url, poolclass=NullPool, connect_args=_driver_options(url))
        with engine.connect() as connection:
            is_connected = True
            if backend in _READ_ONLY:
                connection.exec_driver_sql(_READ_ONLY[backend])
            if backend == "postgresql":  # So that the server gives up when we do.
                limit_ms = max(1, round(timeout_seconds * 1000))
                connection.exec_driver_sql(f"set local statement_timeout = {limit_ms}")
            if backend == "sqlite":  # It keeps whatever bytes a program gave it.
                sqlite: Any = connection.connection.driver_connection
                sqlite.text_factory = _decode
            yield connection
    except PullError:
        raise
    except (ImportError, NoSuchModuleError) as error:
        extra = _EXTRAS.get(backend)
        advice = (
            f'Run `pip install ".[{extra}]"` in Wearline\'s source folder.'
            if extra
            else "Install its SQLAlchemy driver, or check the start of its address."
        )
        raise PullError(f"Its driver is missing: {cause_of(error, address)}", advice) from None
    except Exception as error:
        if isinstance(error, OSError) and error.filename:  # Our own disk, not the database.
            raise
        advice = (
            "Check the query, and that the server stayed up."
            if is_connected
            else "Check that the server is up, and that the address and password are right."
        )
        # The first error is dropped, since a traceback would show the address.
        raise PullError(f"It said: {cause_of(error, address)}", advice) from None


def _driver_options(url: URL) -> dict[str, Any]:
    if url.get_driver_name().startswith("psycopg") and "connect_timeout" not in url.query:
        return {"connect_timeout": _CONNECT_SECONDS}
    if url.get_driver_name() == "pysqlite" and "timeout" not in url.query:
        return {"timeout": _CONNECT_SECONDS}
    return {}


def _decode(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def cause_of(error: Exception, address: str) -> str:
    said = str(getattr(error, "orig", None) or error).strip() or type(error).__name__
    return without_secrets(said, address).splitlines()[0][:_LONGEST_CAUSE]
