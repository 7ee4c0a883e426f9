"""Gives each item its component, where the log names none."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.schemas.terms import DEFAULT_COMPONENT
from wearline.transforms.text.grouping import GivenComponents, Group, LoggedItem, group_items
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import read_order

_ITEM_GROUPS = pa.schema(
    [("asset_type", pa.string()), ("item_key", pa.uint64()), ("component", pa.string())]
)
_COMPONENTS = pa.schema(
    (name, pa.string()) for name in ("asset_type", "component", "component_system", "repair")
)

_ITEMS = """
    select asset_type, item_key, item, part, head, system, sum(repairs)::bigint as repairs
    from int_wordings_totalled
    inner join int_wordings_read using (reading_key)
    where unnamed_events > 0 and item is not null
    group by all
    order by asset_type, item, system, part
"""

_GIVEN = """
    select asset_type, component, items, keywords is not null as is_complete
    from registers.components
    union all
    select asset_type, component, null, false from registers.parts
    union all
    select asset_type, component, null, false from registers.experts
    union all
    select asset_type, unnest(list_distinct(flatten(list(logged_components)))), null,
        2 * sum(unnamed_events) <= sum(events)
    from int_wordings_totalled
    group by asset_type
    order by all
"""


@dataclass(frozen=True)
class _Given:
    asset_type: str
    component: str
    items: str | None
    is_complete: bool
    """It comes with a whole scheme of components: keywords, or a log's own column."""


def group_components(context: RunContext, lexicon: Lexicon, *, may_infer: bool) -> None:
    """Puts `computed.item_groups` and `computed.inferred_components`."""
    items: dict[str, list[LoggedItem]] = defaultdict(list)
    for item in context.rows(LoggedItem, _ITEMS):
        items[item.asset_type].append(item)
    given: dict[str, list[_Given]] = defaultdict(list)
    for row in context.rows(_Given, _GIVEN) if items else ():
        given[row.asset_type].append(row)

    settings = context.settings.text
    item_rows, component_rows = [], []
    for asset_type, of_type in items.items():
        rows = given[asset_type]
        is_settled = any(row.is_complete for row in rows) or (
            {row.component for row in rows} == {DEFAULT_COMPONENT}
        )
        infers = may_infer and (settings.infer_groups or not is_settled)
        named = _given_components(rows, lexicon, by_name=infers or any(r.items for r in rows))
        groups = group_items(of_type, named, settings.min_orders if infers else None)
        item_rows += [(asset_type, key, group.component) for key, group in groups.items()]
        component_rows += [
            (asset_type, group.component, group.system, "minimal" if group.is_mixed else None)
            for group in _commonest(groups, of_type)
        ]
    context.put("item_groups", _table(item_rows, _ITEM_GROUPS))
    context.put("inferred_components", _table(component_rows, _COMPONENTS))


def _given_components(rows: list[_Given], lexicon: Lexicon, *, by_name: bool) -> GivenComponents:
    by_item = {
        " ".join(item.lower().split()): row.component
        for row in rows
        for item in re.split(r"[;|\n]", row.items or "")
        if item.strip()
    }
    names = [row.component for row in rows if by_name and row.component != DEFAULT_COMPONENT]
    spelt_out = {read_order(name, "", lexicon).part: name for name in names if name.isalpha()}
    usual = {part: name for part, name in spelt_out.items() if part}
    return GivenComponents(by_item, usual | {name.lower(): name for name in names})


def _commonest(groups: dict[int, Group], items: list[LoggedItem]) -> list[Group]:
    """One group for each component: a given one may hold items of several systems."""
    orders: Counter[Group] = Counter()
    for item in items:
        if item.item_key in groups:
            orders[groups[item.item_key]] += item.repairs
    return list({group.component: group for group, _ in reversed(orders.most_common())}.values())


def _table(rows: list[tuple], schema: pa.Schema) -> pa.Table:
    return pa.Table.from_pylist([dict(zip(schema.names, row, strict=True)) for row in rows], schema)
