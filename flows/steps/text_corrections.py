"""Puts a log's own columns and the user's corrections in place of what the text says."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import restate
from wearline.transforms.text.orders.tables import as_table, from_table

_READ = ("item", "work_action", "failure_mode")
_FIELDS = (*_READ, "component", "component_system", "kind")
_NO_FOLLOWERS = pa.schema(
    [("row", pa.int64()), *((name, pa.string()) for name in _FIELDS)]
).empty_table()

# The order fixes the sums, so that a run can be repeated to the last digit.
_CASES = """
    create or replace table computed.text_cases as
    select *, row_number() over (order by asset_type, wording_key, stated_key) - 1 as row
    from (
        select distinct asset_type, texts.wording_key,
            coalesce(restated.reading_key, texts.wording_key) as stated_key
        from int_events_identified
        inner join int_texts_worded as texts using (text_key)
        left join int_events_restated as restated using (event_key)
        where $follows
    )
"""

_LESSONS = """
    select field, lessons.asset_type, min(row) as row, value
    from int_lessons_listed as lessons
    inner join computed.text_cases using (wording_key)
    group by field, lessons.asset_type, wording_key, value
"""

_FOLLOWED = """
    create or replace table computed.followed_readings as
    select asset_type, stated_key, hash(asset_type, stated_key) as reading_key, row, wording_key
    from computed.text_cases semi join computed.followers using (row)
"""

_RESTATED = f"""
    with stated as (
        select distinct on (reading_key) * from int_events_restated
    ),
    cases as (
        select reading_key, reading_key as stated_key, wording_key, null as row from stated
        union all
        select reading_key, stated_key, wording_key, row from computed.followed_readings
    )
    select
        readings.*, cases.reading_key,
        {", ".join(f"coalesce(stated.{f}, alike.{f}) as stated_{f}" for f in _FIELDS)},
        coalesce(
            stated.text_basis,
            if(coalesce(alike.item, alike.work_action, alike.failure_mode) is null, null, 'similar')
        ) as text_basis,
        basis_of(stated.component, alike.component) as component_basis,
        basis_of(stated.component_system, alike.component_system) as system_basis,
        basis_of(stated.kind, alike.kind) as kind_basis
    from cases
    inner join cache.order_readings as readings using (wording_key)
    left join stated on stated.reading_key = cases.stated_key
    left join computed.followers as alike using (row)
"""
_CARRIED = {
    **{name: name for name in ("reading_key", "text_basis", "stated_kind")},
    **{name: name for name in ("component_basis", "system_basis", "kind_basis")},
    "component": "stated_component",
    "component_system": "stated_component_system",
}


def restate_wordings(context: RunContext, lexicon: Lexicon) -> None:
    """Puts `computed.restated_wordings`, a row for each reading that is not the text's own, and
    `computed.followed_readings`, which says where a similar text's correction led to one."""
    context.put("followers", _followers(context))
    context.execute(_FOLLOWED)
    cases = context.arrow(_RESTATED)
    stated = zip(*(cases[f"stated_{name}"].to_pylist() for name in _READ), strict=True)
    readings = [
        restate(reading, lexicon, *values)
        for reading, values in zip(from_table(cases), stated, strict=True)
    ]
    table = as_table(readings)
    for name, column in _CARRIED.items():
        table = table.append_column(name, cases[column])
    context.put("restated_wordings", table)


def _followers(context: RunContext) -> pa.Table:
    """The rows of `computed.text_cases` that take a value from a similar text's correction."""
    ((corrected,),) = context.execute(
        f"select count(coalesce({', '.join(_FIELDS)})) from registers.corrections"
    ).fetchall()
    follows = corrected > 0 and context.settings.text.follow_corrections
    context.execute(_CASES, {"follows": follows})
    if not follows:
        return _NO_FOLLOWERS
    from wearline.transforms.text.learning import Lesson, follow  # scikit-learn is slow to import

    if not (lessons := context.rows(Lesson, _LESSONS)):
        return _NO_FOLLOWERS
    cases = context.arrow("""
        select asset_type, row, terms, item, work_action, failure_mode, kind, system, head, part
        from computed.text_cases inner join cache.order_readings using (wording_key)
        order by row
    """)
    followed = follow(cases, lessons)
    values = {
        name: pa.array(followed[name], pa.string())
        if name in followed
        else pa.nulls(len(cases), pa.string())
        for name in _FIELDS
    }
    table = pa.table({"row": cases["row"], **values})
    return table.filter(sum(each.astype(bool) for each in followed.values()) > 0)
