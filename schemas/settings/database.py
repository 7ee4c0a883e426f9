"""The keys that make a `[[source]]` block read from a database."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from wearline.schemas.settings.base import Section

# No path holds two slashes in a row, so no file can pass for a pull.
_PULL_PREFIX = "database://"
_QUOTED_OR_COMMENT = re.compile(
    r"""'[^']*'|"[^"]*"|`[^`]*`|\[[^]]*]|--[^\n]*|/\*.*?\*/""", re.DOTALL
)
_WRITES = re.compile(r"(?<![\w.])(into|update|delete|merge)(\s|$)", re.IGNORECASE)


def pull_origin(source_name: str) -> str:
    """What all pulls of a source have as their `origin` in the store."""
    return f"{_PULL_PREFIX}{source_name}/"


def pulled_source(file_name: str) -> str | None:
    """The source whose pull has this name in `loads.file`. None for a real file."""
    if not file_name.startswith(_PULL_PREFIX):
        return None
    return file_name.removeprefix(_PULL_PREFIX).rpartition("/")[0]


def _names_a_variable(name: str) -> str:
    # The value is not repeated, since what is put here by mistake is usually the secret itself.
    if not re.fullmatch(r"[A-Za-z_]\w*", name):
        raise ValueError(
            'give only the name of an environment variable, such as "PLANT_URL", and put the '
            "address in that variable"
        )
    return name


VariableName = Annotated[str, AfterValidator(_names_a_variable)]


def _one_select(query: str) -> str:
    """The query without a closing semicolon, so that it can stand inside another."""
    bare = _QUOTED_OR_COMMENT.sub(lambda found: " " * len(found[0]), query)
    end = re.search(r";[\s;]*\Z", bare)
    stop = end.start() if end else len(query)
    is_select = re.match(r"[\s(]*(select|with)\b", bare, re.IGNORECASE)
    if not is_select or ";" in bare[:stop] or _WRITES.search(bare):
        raise ValueError('give one SELECT that only reads, such as "select * from workorder"')
    return query[:stop].strip()


class DatabaseKeys(Section):
    """The part of `Source` that says which rows to pull. It plays no part in how they are read."""

    database: str | None = Field(default=None, min_length=1, exclude=True, repr=False)
    """A database to read instead of files, as a SQLAlchemy address such as `sqlite:///cmms.db`.
    If the address holds a password, use `database_env`."""
    database_env: VariableName | None = None
    """The name of an environment variable that holds the database's address."""
    query: Annotated[str, AfterValidator(_one_select)] | None = None
    """The SELECT that gives the log's rows. Every run sends it to the database."""
    cursor: str | None = Field(default=None, min_length=1)
    """A column of the query that rises when a row changes, such as `changedate`. With it, a run
    pulls only the rows that are new or changed. Left out, every run pulls all rows."""
    overlap_days: float = Field(default=3, ge=0, le=36500)
    """With a `cursor` that holds times, how many days before its last value to pull again."""
    full_pull_days: float = Field(default=7, gt=0, le=36500)
    """With a `cursor`, how often to pull all rows anyway. This finds rows that were edited without
    a change to their cursor."""
    timeout_minutes: float = Field(default=30, gt=0, le=10_000)
    """How long a pull may take. After that, the run goes on with the data that it has."""

    @property
    def is_database(self) -> bool:
        return bool(self.database or self.database_env)

    @model_validator(mode="before")
    @classmethod
    def _takes_only_files_that_it_names(cls, block: Any) -> Any:
        if isinstance(block, dict) and (block.get("database") or block.get("database_env")):
            return {"files": [], **block}
        return block

    @model_validator(mode="after")
    def _has_a_database_and_a_query(self) -> Self:
        if self.database and self.database_env:
            raise ValueError("give database or database_env, but not both")
        if self.is_database and not self.query:
            raise ValueError('a database needs a query; add one such as "select * from workorder"')
        if not self.is_database and (self.query or self.cursor):
            raise ValueError("query and cursor need a database; add database or database_env")
        return self
