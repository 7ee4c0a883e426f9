"""Stores the rows of a parsed delivery as event versions, leaving out those known already."""

from pathlib import Path

import duckdb

from wearline.dbt_like_sql.quoting import literal
from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import CANCELLED, LOG_FIELDS
from wearline.schemas.notes import Note
from wearline.transforms.logs.reading import LogSummary
from wearline.transforms.messages.logs.remarks import IdsClash, RowsLookAlike

_FIELDS = ", ".join(LOG_FIELDS.names)
_COMPARED = f"""
    event_key, row_number, is_cancelled, updated_at, started_at, ended_at, cost,
    hash(lower(asset_id)) as asset_hash, hash(description) as description_hash,
    hash(is_cancelled, date_only, records_end, {_FIELDS}) as content_hash
"""
# The order of int_versions_superseded, less its rule about the as-of time.
_BEST_FIRST = """
    is_outdated, ended_at is null, delivery_id desc,
    is_cancelled, ended_at desc, cost desc nulls last, content_hash
"""


def _stable_key(*parts: str) -> str:
    """MD5, because the store outlives any one version of DuckDB's own hash."""
    text = " || chr(31) || ".join(f"coalesce({part}, '')" for part in parts)
    # The same as md5_number_lower() >> 1, which goes by way of a text of bits and is far slower.
    return f"(md5_number({text}) >> 65)::bigint"


def store_rows(
    connection: duckdb.DuckDBPyConnection, delivery_id: int, summary: LogSummary, parsed: Path
) -> tuple[dict[str, int], list[Note]]:
    """Returns the delivery's row counts by their column names, and what there is to say."""
    _key_rows(connection, delivery_id, summary, parsed)
    notes = _check_ids(connection) or _check_lookalikes(connection)
    _find_duplicates(connection)
    connection.execute(f"""
        insert into store.event_versions by name
        select
            delivery_id, row_index, sheet, row_number, event_key, is_cancelled, date_only,
            records_end, kind_is_stated, {_FIELDS},
            {_stable_key("description", "resolution")} as text_key
        from arriving_versions
        anti join arriving_duplicates using (row_index);

        insert into store.rows_set_aside
        select delivery_id, sheet, row_number, disposition, reason, raw_row
        from arriving_rows
        where disposition != 'loaded'
    """)
    counts = connection.sql("""
        select
            count(*) as rows_read,
            count(*) filter (disposition = 'loaded' and not is_duplicate) as rows_loaded,
            count(*) filter (disposition = 'loaded' and is_duplicate) as rows_duplicate,
            count(*) filter (disposition = 'ignored') as rows_ignored,
            count(*) filter (disposition = 'quarantined') as rows_quarantined
        from (
            select disposition, row_index in (from arriving_duplicates) as is_duplicate
            from arriving_rows
        )
    """).to_arrow_table()
    connection.execute("""
        drop view arriving_versions; drop view arriving_rows;
        drop table arriving_keys; drop table rivals; drop table arriving_duplicates
    """)
    return counts.to_pylist()[0], notes


def _key_rows(
    connection: duckdb.DuckDBPyConnection, delivery_id: int, summary: LogSummary, parsed: Path
) -> None:
    source = literal(summary.source)
    by_id = _stable_key(source, "event_id")
    by_content = _stable_key(
        source,
        "lower(asset_id)",
        "lower(component)",
        "epoch_us(started_at)::varchar",
        "code",
        "description",
    )
    first_alike = "null"
    if summary.lookalike_rows == "separate":
        first_alike = "min(row_index) over (partition by sheet, raw_row)"
        # The first keeps the plain key, so it matches the row that an earlier export had alone.
        # Each sheet counts for itself, since one often repeats another's rows.
        order = f"partition by {by_content}, sheet order by disposition desc, first_alike"
        by_content = f"xor({by_content}, dense_rank() over ({order}) - 1)"
    # DuckDB reads a path as a pattern, and a project's folder may have brackets in its name.
    path = "".join(f"[{char}]" if char in "[*?" else char for char in str(parsed))
    connection.execute(f"""
        create or replace temp view arriving_rows as
        select *, {delivery_id} as delivery_id, file_row_number as row_index
        from read_parquet({literal(path)}, file_row_number = true, hive_partitioning = false);

        -- An ignored row with an id, or one marked as cancelled, is kept as a version: it cancels
        -- what an earlier export said.
        create or replace temp table arriving_keys as
        select row_index, if(event_id is null, {by_content}, {by_id}) as event_key
        from (select *, {first_alike} as first_alike from arriving_rows)
        where disposition = 'loaded'
            or disposition = 'ignored' and (event_id is not null or reason = {literal(CANCELLED)});

        create or replace temp view arriving_versions as
        select *, disposition = 'ignored' as is_cancelled
        from arriving_rows
        inner join arriving_keys using (row_index);

        create or replace temp table rivals as
        with contested as (
            select event_key from arriving_keys group by event_key having count(*) > 1
            union
            select event_key from store.event_versions semi join arriving_keys using (event_key)
        )
        select true as is_arriving, delivery_id, row_index, event_id, {_COMPARED}
        from arriving_versions semi join contested using (event_key)
        union all
        select false, delivery_id, row_index, event_id, {_COMPARED}
        from store.event_versions semi join contested using (event_key)
    """)


def _find_duplicates(connection: duckdb.DuckDBPyConnection) -> None:
    """A row that repeats a known version is a duplicate, unless it brings that version back."""
    connection.execute(f"""
        create or replace temp table arriving_duplicates as
        with ranked as (
            select
                event_key, is_arriving, row_index, content_hash,
                row_number() over (
                    partition by event_key, content_hash order by delivery_id, row_index
                ) > 1 as is_repeat,
                row_number() over (partition by event_key order by {_BEST_FIRST}, row_index)
                    as place
            from (
                select
                    *,
                    updated_at < max(updated_at) over (partition by event_key) is true
                        as is_outdated
                from rivals
            )
        ),
        without_repeats as (
            select event_key, arg_min(content_hash, place) as winner_hash
            from ranked
            where not (is_arriving and is_repeat)
            group by event_key
        )
        select row_index
        from ranked
        inner join without_repeats using (event_key)
        where is_arriving and is_repeat and not (place = 1 and content_hash != winner_hash)
    """)


def _check_ids(connection: duckdb.DuckDBPyConnection) -> list[Note]:
    """Ids that name different events would make all but one of them vanish."""
    ((shared, clashing, example),) = connection.execute("""
        select count(*), count(*) filter (clashes), min(event_id) filter (clashes)
        from (
            select
                any_value(event_id) as event_id,
                max(epoch(started_at)) - min(epoch(started_at)) > 86400
                    and (min(asset_hash) != max(asset_hash)
                        or min(description_hash) != max(description_hash))
                or min(asset_hash) filter (is_arriving) != max(asset_hash) filter (is_arriving)
                    and count(updated_at) = 0 as clashes
            from rivals
            where event_id is not null and not is_cancelled
            group by event_key
            having count(*) > 1 and bool_or(is_arriving)
        )
    """).fetchall()
    if not clashing:
        return []
    ((arriving,),) = connection.execute("select count(*) from arriving_keys").fetchall()
    finding = IdsClash(clashing, example, is_refused=clashing > max(1, shared / 2, arriving / 10))
    if finding.is_refused:
        raise UnreadableFileError(finding.sentence())
    return [finding.as_note()]


def _check_lookalikes(connection: duckdb.DuckDBPyConnection) -> list[Note]:
    """Rows of one file that share an identity, and that nothing shows to be versions."""
    ((hidden, rows),) = connection.execute("""
        select sum(versions - 1), min(rows)
        from (
            select count(distinct content_hash) as versions, min(row_number, 3) as rows
            from rivals
            where is_arriving and not is_cancelled and updated_at is null
            group by event_key, ended_at is null
            having versions > 1
        )
    """).fetchall()
    return [RowsLookAlike(hidden, tuple(rows)).as_note()] if hidden else []
