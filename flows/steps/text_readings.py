"""Reads each distinct wording once, and keeps what it says in the cache."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import read_order
from wearline.transforms.text.orders.tables import as_table

_TEXTS_AT_ONCE = 100_000


def empty_if_stale(context: RunContext, table: str, empty: pa.Table, fingerprint: str) -> None:
    """Make `cache.table` anew, like `empty`, if what filled it would now read differently."""
    cache = context.connection
    cache.execute("create table if not exists cache.fingerprints (name varchar, value varchar)")
    kept = cache.execute("select value from cache.fingerprints where name = ?", [table]).fetchall()
    if kept == [(fingerprint,)]:
        return
    # The fingerprint goes first and comes back last, so that a run cut short leaves none.
    cache.execute("delete from cache.fingerprints where name = ?", [table])
    context.put(table, empty, schema="cache")
    cache.execute("insert into cache.fingerprints values (?, ?)", [table, fingerprint])


def read_new_wordings(context: RunContext, lexicon: Lexicon, fingerprint: str) -> None:
    """Bring `cache.order_readings` up to date."""
    empty = as_table([]).append_column("wording_key", pa.array([], pa.uint64()))
    empty_if_stale(context, "order_readings", empty, fingerprint)
    unread = context.arrow(
        "from int_wordings_listed anti join cache.order_readings using (wording_key)"
    )
    for start in range(0, len(unread), _TEXTS_AT_ONCE):
        texts = unread.slice(start, _TEXTS_AT_ONCE)
        pairs = zip(texts["description"].to_pylist(), texts["resolution"].to_pylist(), strict=True)
        readings = [read_order(first or "", second or "", lexicon) for first, second in pairs]
        context.connection.from_arrow(
            as_table(readings).append_column("wording_key", texts["wording_key"])
        ).insert_into("cache.order_readings")
