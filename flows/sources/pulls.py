"""Pulls each database source, and enters what is new in the ledger as a delivery."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.database import connect
from wearline.flows.deliveries import archive
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.files import sha256_of
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext
from wearline.flows.sources.bookmarks import Bookmark, moved_on
from wearline.flows.sources.connection import NestingError, PullError, address_of
from wearline.flows.sources.fetching import Fetched, fetch
from wearline.schemas.secrets import secrets_in, without_passwords
from wearline.schemas.settings.database import pull_origin, pulled_source
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.formats.sheets import mask
from wearline.transforms.messages.operations.deliveries import (
    CursorNotUsable,
    PasswordInSettings,
    PullsWithoutSource,
    QueryCannotBeNested,
    QueryGaveNoRows,
)

_PULLS = """
    select pulls.*, status, was_loaded
    from store.pulls as pulls inner join store.deliveries using (delivery_id)
    where origin = ?
    order by delivery_id
"""


@dataclass(frozen=True)
class _Pull:
    """A row of the store's `pulls`, with what became of its delivery."""

    delivery_id: int
    query_key: str
    is_full: bool
    last_full_at: datetime
    bookmark: str | None
    digest: str
    overlap_digest: str
    status: str
    was_loaded: bool


def pull_databases(context: RunContext, ledger: Ledger, known: list[Delivery]) -> set[int]:
    """Returns the ids of the deliveries that stand for the databases as they are now."""
    present = set()
    for source in context.settings.source:
        if not source.is_database:
            continue
        if source.database and secrets_in(source.database):
            context.note(PasswordInSettings(source.name))
        try:
            present |= _pull(context, ledger, source)
        except PullError as error:
            origin, reason = pull_origin(source.name), error.finding.sentence()
            present.add(ledger.refuse_unseen(origin, origin, context.started_at, reason))
    if any(pulled_source(delivery.file) for delivery in known):
        _note_pulls_without_source(context, ledger.deliveries())
    return present


def pull_name(source_name: str, pulled_at: datetime) -> str:
    """What a pull is called wherever a file's name would stand."""
    return f"{pull_origin(source_name)}{pulled_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def trial_pull(project: Project, source: Source, folder: Path) -> tuple[Path, str]:
    """All rows in a file in `folder`, with the name to read it under. Nothing is stored."""
    path = folder / "pull.parquet"
    fetch(source, project.root, path)
    return path, pull_name(source.name, datetime.now(UTC))


def _pull(context: RunContext, ledger: Ledger, source: Source) -> set[int]:
    origin, now, key = pull_origin(source.name), context.started_at, _query_key(source)
    earlier = context.rows(_Pull, _PULLS, [origin]) or _follow_renaming(context, origin, key)
    basis = _pull_to_build_on(earlier, key, now - timedelta(days=source.full_pull_days))
    bookmark = Bookmark.from_json(basis.bookmark) if basis and basis.bookmark else None
    path = context.project.work / f"pull-{hashlib.sha256(origin.encode()).hexdigest()[:16]}"
    fetched = _fetch_from(context, source, path, bookmark)
    is_full = not (fetched.began_at and fetched.began_at.ranges)
    if not fetched.rows:
        if is_full:
            context.note(QueryGaveNoRows(source.name))
        return set()

    bookmark, in_overlap = None, np.ones(fetched.rows, bool)
    if fetched.began_at and fetched.cursors is not None:
        overlap = timedelta(days=source.overlap_days)
        if bookmark := moved_on(fetched.began_at, fetched.cursors, overlap, now):
            is_typed = not pa.types.is_null(fetched.cursors.type)
            in_overlap = ~mask(pc.less(fetched.cursors, bookmark.start)) if is_typed else in_overlap
    if source.cursor and not bookmark:
        context.note(CursorNotUsable(source.name, source.cursor))
    digest, overlap_digest = _digests(path, in_overlap)
    last = earlier[-1] if earlier and earlier[-1].query_key == key else None
    repeated = last if last and digest in (last.digest, last.overlap_digest) else None
    last_full_at = basis.last_full_at if basis and not is_full else now
    # The cursor moves in one step with the delivery, so a kill cannot part them.
    with transaction(context.connection):
        if repeated:
            delivery_id, digest, is_full = repeated.delivery_id, repeated.digest, repeated.is_full
            context.execute("delete from store.pulls where delivery_id = ?", [delivery_id])
        else:
            sha256 = sha256_of(path)
            archive.keep(context.project, path, sha256)
            name = pull_name(source.name, now)
            delivery_id = ledger.enter(name, origin, sha256, path.stat().st_size, now)
        saved = bookmark and bookmark.to_json()
        context.execute(
            "insert into store.pulls values (?, ?, ?, ?, ?, ?, ?)",
            [delivery_id, key, is_full, last_full_at, saved, digest, overlap_digest],
        )
    path.unlink()
    return {delivery_id}


def _fetch_from(
    context: RunContext, source: Source, path: Path, bookmark: Bookmark | None
) -> Fetched:
    try:
        return fetch(source, context.project.root, path, bookmark)
    except NestingError as error:
        fetched = fetch(source, context.project.root, path)
        context.note(QueryCannotBeNested(source.name, error.finding.cause))
        return fetched


def _query_key(source: Source) -> str:
    """A new password keeps the cursor; another server, query or cursor starts afresh."""
    parts = [without_passwords(address_of(source)), source.query, source.cursor]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _pull_to_build_on(earlier: list[_Pull], key: str, full_since: datetime) -> _Pull | None:
    """The last pull that was loaded, if all that it built on still stands. None to pull all."""
    loaded = [pull for pull in earlier if pull.was_loaded]
    for pull in reversed(loaded):
        if pull.status != "loaded" or pull.query_key != key:
            return None
        if pull.is_full:
            return loaded[-1] if loaded[-1].last_full_at > full_since else None
    return None


def _digests(path: Path, in_overlap: np.ndarray) -> tuple[str, str]:
    """Of all rows, and of those that the next pull will bring again. Their order plays no part."""
    with connect() as connection, pq.ParquetFile(path) as file:
        headers = hashlib.sha256(json.dumps(file.schema_arrow.names).encode()).hexdigest()[:16]
        cells = pa.RecordBatchReader.from_batches(file.schema_arrow, file.iter_batches())
        hashed = connection.from_arrow(cells).select("hash(hash(*columns(*))) as row_hash")
        hashes = hashed.to_arrow_table()["row_hash"].to_numpy()

    def digest(rows: np.ndarray) -> str:
        return f"{headers}-{len(rows)}-{int(rows.sum()):x}"

    return digest(hashes), digest(hashes[in_overlap])


def _follow_renaming(context: RunContext, origin: str, key: str) -> list[_Pull]:
    """A source with a new name keeps its pulls. Otherwise its events would count twice."""
    in_use = [pull_origin(source.name) for source in context.settings.source]
    context.execute(
        """
        update store.deliveries
        set file = $origin || file[length(origin) + 1:], origin = $origin, reading = null
        where origin not in $in_use and origin in (
            select origin from store.deliveries inner join store.pulls using (delivery_id)
            where query_key = $key
        )
        """,
        {"origin": origin, "in_use": in_use, "key": key},
    )
    return context.rows(_Pull, _PULLS, [origin])


def _note_pulls_without_source(context: RunContext, deliveries: list[Delivery]) -> None:
    pulls = Counter(pulled_source(d.file) for d in deliveries if d.status == "loaded")
    for name, count in pulls.items():
        if name and all(source.name != name for source in context.settings.source):
            context.note(PullsWithoutSource(name, count))
