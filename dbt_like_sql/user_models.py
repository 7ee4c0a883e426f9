"""Builds the user's own models from the marts. A broken one stops only those that read it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import duckdb

from wearline.dbt_like_sql.quoting import identifier, literal
from wearline.dbt_like_sql.references import tables_read
from wearline.dbt_like_sql.statements import is_one_query


@dataclass
class UserModels:
    """`selects` is each model's text by its name. Tables go to the connection's own database."""

    connection: duckdb.DuckDBPyConnection
    selects: Mapping[str, str]
    marts: Collection[str]
    built: list[str] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)

    def build_all(self) -> None:
        for name in sorted(self.selects):
            self._build(name, ())

    def _build(self, name: str, readers: tuple[str, ...]) -> None:
        if name in self.built or name in self.faults:
            return
        try:
            self._create(name, readers)
            self.built.append(name)
        except (duckdb.Error, ValueError) as error:
            self.faults[name] = " ".join(str(error).split("\n\n")[0].split())

    def _create(self, name: str, readers: tuple[str, ...]) -> None:
        if name in self.marts:
            raise ValueError("Wearline has a table of that name. Rename the file.")
        if not is_one_query(self.connection, self.selects[name]):
            raise ValueError("It must hold exactly one SELECT.")
        select = self.selects[name]
        for needed in sorted(tables_read(self.connection, select) & self.selects.keys()):
            if needed in self.marts:
                continue
            if needed in (*readers, name):
                raise ValueError(f"It and {needed} read each other. Break the circle.")
            self._build(needed, (*readers, name))
            if needed in self.faults:
                raise ValueError(f"It reads {needed}, which is broken.")
        table = identifier(name)
        self.connection.execute(f"create or replace table {table} as\n{select}")
        first_line = select.strip().split("\n")[0]
        note = first_line.removeprefix("--").strip() if first_line.startswith("--") else ""
        self.connection.execute(
            f"comment on table {table} is {literal(note or f'Built from sql/{name}.sql.')}"
        )
