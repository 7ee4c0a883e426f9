"""Reads each distinct wording once, and keeps what it says in the cache."""

from functools import partial

import pyarrow as pa

from wearline.flows import library_worker
from wearline.flows.run_context import RunContext
from wearline.flows.vocabularies import OwnVocabulary, fingerprint, read_orders
from wearline.transforms.text.orders.tables import as_table

_TEXTS_AT_ONCE = 100_000
_TEXTS_A_PART = 2_500
# Fewer are read sooner than the worker ends its imports and loads the word lists.
_LEAST_TEXTS_TO_SHARE = 15_000


def empty_if_stale(context: RunContext, table: str, empty: pa.Table, reader: str) -> None:
    """Make `cache.table` anew, like `empty`, if what filled it would now read differently.

    `reader` is the fingerprint of what fills it now.
    """
    cache = context.connection
    cache.execute("create table if not exists cache.fingerprints (name varchar, value varchar)")
    kept = cache.execute("select value from cache.fingerprints where name = ?", [table]).fetchall()
    if kept == [(reader,)]:
        return
    # The fingerprint goes first and comes back last, so that a run cut short leaves none.
    cache.execute("delete from cache.fingerprints where name = ?", [table])
    context.put(table, empty, schema="cache")
    cache.execute("insert into cache.fingerprints values (?, ?)", [table, reader])


def read_new_wordings(context: RunContext, languages: tuple[str, ...], own: OwnVocabulary) -> None:
    """Bring `cache.order_readings` up to date."""
    empty = as_table([]).append_column("wording_key", pa.array([], pa.uint64()))
    empty_if_stale(context, "order_readings", empty, f"{fingerprint(own)} {languages}")
    unread = context.arrow(
        "from int_wordings_listed anti join cache.order_readings using (wording_key)"
    )
    for start in range(0, len(unread), _TEXTS_AT_ONCE):
        texts = unread.slice(start, _TEXTS_AT_ONCE)
        pairs = list(
            zip(texts["description"].to_pylist(), texts["resolution"].to_pylist(), strict=True)
        )
        size = _TEXTS_A_PART if len(pairs) >= _LEAST_TEXTS_TO_SHARE else len(pairs)
        parts = [pairs[at : at + size] for at in range(0, len(pairs), size)]
        readings = library_worker.share(partial(read_orders, languages, own), parts)
        context.connection.from_arrow(
            pa.concat_tables(readings).append_column("wording_key", texts["wording_key"])
        ).insert_into("cache.order_readings")
