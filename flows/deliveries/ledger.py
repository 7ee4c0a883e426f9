"""Records which files have been delivered, and what became of each."""

from dataclasses import dataclass, fields
from datetime import datetime
from functools import lru_cache

import duckdb

from wearline.flows.project import Project
from wearline.transforms.logs.inference.readings import Reading


@dataclass(frozen=True)
class Delivery:
    delivery_id: int
    file: str
    origin: str
    sha256: str
    size_bytes: int
    delivered_at: datetime
    status: str
    reason: str | None
    reading: str | None
    was_loaded: bool
    source: str | None
    date_order: str | None
    date_scope: str | None
    notes: str
    pinned_reading: str | None
    predates_inference: bool

    @property
    def pin(self) -> Reading | None:
        """How it was last read."""
        return _reading(self.pinned_reading) if self.pinned_reading else None


_reading = lru_cache(maxsize=64)(Reading.model_validate_json)


class Ledger:
    """The `deliveries` table of an attached store."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, project: Project) -> None:
        self._connection = connection
        self._project = project

    def deliveries(self) -> list[Delivery]:
        columns = ", ".join(field.name for field in fields(Delivery))
        query = f"select {columns} from store.deliveries order by delivery_id"
        rows = self._connection.sql(query).to_arrow_table().to_pylist()
        return [Delivery(**row) for row in rows]

    def update(self, delivery_id: int, **values: object) -> None:
        changes = ", ".join(f"{column} = ?" for column in values)
        self._connection.execute(
            f"update store.deliveries set {changes} where delivery_id = ?",
            [*values.values(), delivery_id],
        )

    def enter(self, file: str, origin: str, sha256: str, size_bytes: int, now: datetime) -> int:
        """Record a new delivery, whose bytes are in the archive already. Returns its id."""
        ((delivery_id,),) = self._connection.execute(
            """
            insert into store.deliveries
                (delivery_id, file, origin, sha256, size_bytes, delivered_at, status)
            select coalesce(max(delivery_id), 0) + 1, ?, ?, ?, ?, ?, 'new' from store.deliveries
            returning delivery_id
            """,
            [file, origin, sha256, size_bytes, now],
        ).fetchall()
        return int(delivery_id)

    def refuse_unseen(self, file: str, origin: str, now: datetime, reason: str) -> int:
        """Record a file or database that gave no bytes, once however many runs meet it."""
        self._connection.execute(
            """
            insert into store.deliveries
                (delivery_id, file, origin, sha256, size_bytes, delivered_at, status)
            select coalesce(max(delivery_id), 0) + 1, $file, $origin, '', 0, $now, 'refused'
            from store.deliveries
            having count(*) filter (origin = $origin and sha256 = '') = 0
            """,
            {"file": file, "origin": origin, "now": now},
        )
        (found,) = (d for d in self.deliveries() if d.origin == origin and not d.sha256)
        self.update(found.delivery_id, reason=reason)
        return found.delivery_id

    def withdraw(self, delivery: Delivery, reason: str) -> None:
        """Take a delivery's rows out. Call it inside a transaction."""
        self.clear(delivery.delivery_id)
        self.update(delivery.delivery_id, status="withdrawn", reason=reason, reading=None)
        # Later files may hold rows that were not stored because they repeated this one's.
        self._connection.execute(
            """
            update store.deliveries set reading = null
            where source = ? and delivery_id > ? and status = 'loaded' and rows_read > rows_loaded
            """,
            [delivery.source, delivery.delivery_id],
        )

    def clear(self, delivery_id: int) -> None:
        for table in ("event_versions", "rows_set_aside"):
            self._connection.execute(
                f"delete from store.{table} where delivery_id = ?", [delivery_id]
            )
        counts = ("read", "loaded", "duplicate", "ignored", "quarantined")
        self.update(delivery_id, notes="[]", **{f"rows_{name}": 0 for name in counts})
