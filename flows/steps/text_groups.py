"""Gives each asset its type and each item its component, where nothing else does."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.vocabularies import asset_type_words
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import registers
from wearline.schemas.terms import DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT
from wearline.transforms.messages.text import AssetTypesInferred, ComponentsInferred, GroupsProposed
from wearline.transforms.text.asset_types import types_from_names
from wearline.transforms.text.grouping import (
    GivenComponents,
    Group,
    LoggedItem,
    group_for_fleet,
    group_items,
    item_lists,
)
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import read_order

_TEXT, _FLAG = pa.string(), pa.bool_()
_MERGES = pa.schema({"asset_type": _TEXT, "component": _TEXT, "merge_into": _TEXT})
_TYPES = pa.schema({"asset_id": _TEXT, "asset_type": _TEXT, "evidence": _TEXT, "is_in_use": _FLAG})
_ITEM_GROUPS = pa.schema({"asset_type": _TEXT, "item_key": pa.uint64(), "component": _TEXT})
_COMPONENTS = pa.schema(
    dict.fromkeys(("asset_type", "component", "component_system", "items"), _TEXT)
    | {"repairs": pa.int64(), "is_mixed": _FLAG, "is_given": _FLAG, "is_in_use": _FLAG}
)

_UNTYPED = """
    select asset_id from registers.assets as registered
    full join int_assets_logged as logged using (asset_id)
    where coalesce(registered.asset_type, logged.asset_type) is null
    order by asset_id
"""

_ITEMS = """
    select asset_type, item_key, item, part, head, system, repairs
    from int_items_totalled
    inner join (select distinct item_key, item, part, head, system from int_wordings_read)
        using (item_key)
    where logged_component is null and item is not null
    order by asset_type, item, system, part
"""

_ASSETS_OF_TYPE = "select asset_type, count(*) from int_assets_listed group by asset_type"

_GIVEN = """
    select asset_type, component, items, keywords is not null as is_complete
    from registers.components
    union all
    select asset_type, component, null, false from registers.parts
    union all
    select asset_type, component, null, false from registers.experts
    union all
    select asset_type, value, null, false from int_lessons_listed
    where field = 'component' and value <> 'whole asset'
    union all
    select asset_type, unnest(list_distinct(list(logged_component))), null,
        2 * sum(if(logged_component is null, events, 0)) <= sum(events)
    from int_items_totalled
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


def settle_merges(context: RunContext) -> None:
    """Puts `computed.merged_components`. A merged row gives only its keywords and items."""
    merges = {
        (asset_type, component): target
        for asset_type, component, target in context.execute("""
            select asset_type, component, merge_into from registers.components
            where merge_into <> component order by row_number
        """).fetchall()
    }
    rows = []
    for (asset_type, component), target in merges.items():
        chain = [component, target]
        while (further := merges.get((asset_type, chain[-1]))) is not None:
            if further in chain:
                raise UsageError(
                    f"The components register merges in a circle: {' into '.join(chain)} into "
                    f"{further}. Clear merge_into for the one that should stay."
                )
            chain.append(further)
        rows.append((asset_type, component, chain[-1]))
    context.put("merged_components", _table(rows, _MERGES))


def drop_merged_rows(context: RunContext) -> None:
    """A renamed component keeps its costs and rules, unless its new name has a row of its own."""
    if not context.execute(
        "select 1 from registers.components where merge_into is not null"
    ).fetchall():
        return
    context.execute("""
        create or replace table registers.components as
        select components.* replace (
            coalesce(merged.merge_into, component) as component, null::varchar as merge_into
        )
        from registers.components
        left join computed.merged_components as merged using (asset_type, component)
        qualify row_number() over (
            partition by asset_type, coalesce(merged.merge_into, component)
            order by merged.merge_into is not null, row_number
        ) = 1
        order by row_number
    """)


def infer_asset_types(context: RunContext, lexicon: Lexicon, *, may_infer: bool) -> None:
    """Puts `computed.proposed_types`, and `computed.inferred_types` of those in use."""
    names = [name for (name,) in context.execute(_UNTYPED).fetchall()]
    found = types_from_names(names, asset_type_words(), lexicon)
    spellings = {}
    if found:
        stated = " union ".join(
            f"select asset_type from registers.{name}"
            for name, register in registers().items()
            if "asset_type" in register.columns
        )
        stated += " union select asset_type from int_assets_logged"
        spellings = {name.lower(): name for (name,) in context.execute(stated).fetchall() if name}
    # What a register says of the type `all` would be lost on assets that leave it.
    is_in_use = may_infer and DEFAULT_ASSET_TYPE not in spellings
    rows = [
        (
            each.asset_id,
            spellings.get(each.asset_type.lower(), each.asset_type),
            each.evidence,
            is_in_use,
        )
        for each in found
        if is_in_use or not may_infer
    ]
    context.put("proposed_types", _table(rows, _TYPES))
    context.execute("""
        create or replace view computed.inferred_types as
        select asset_id, asset_type from computed.proposed_types where is_in_use
    """)


def group_components(context: RunContext, lexicon: Lexicon, *, may_infer: bool) -> None:
    """Puts `computed.item_groups`, `component_groups` and `inferred_components`."""
    items: dict[str, list[LoggedItem]] = defaultdict(list)
    for item in context.rows(LoggedItem, _ITEMS):
        items[item.asset_type].append(item)
    given: dict[str, list[_Given]] = defaultdict(list)
    for row in context.rows(_Given, _GIVEN) if items else ():
        given[row.asset_type].append(row)

    assets_of_type = dict(context.execute(_ASSETS_OF_TYPE).fetchall()) if items else {}
    settings = context.settings.text
    item_rows, component_rows = [], []
    for asset_type, of_type in items.items():
        rows = given[asset_type]
        is_settled = any(row.is_complete for row in rows) or (
            {row.component for row in rows} == {DEFAULT_COMPONENT}
        )
        could_infer = bool(settings.infer_groups) or not is_settled
        named = _given_components(rows, lexicon)
        assets = assets_of_type.get(asset_type, 1)
        inferred = (
            group_for_fleet(of_type, named, settings.min_orders, assets) if could_infer else {}
        )
        groups = inferred
        if not (may_infer and could_infer):
            listing = named if named.by_item else GivenComponents({}, {})
            groups = group_items(of_type, listing, None)
        item_rows += [(asset_type, key, group.component) for key, group in groups.items()]
        in_use, own = {group.component for group in groups.values()}, {r.component for r in rows}
        component_rows += [
            (asset_type, name, *facts, name in own, name in in_use)
            for name, *facts in _components(inferred | groups, of_type)
        ]
    context.put("item_groups", _table(item_rows, _ITEM_GROUPS))
    context.put("component_groups", _table(component_rows, _COMPONENTS))
    context.execute("""
        create or replace table computed.inferred_components as
        select
            asset_type, coalesce(merge_into, component) as component,
            arg_max(component_system, (repairs, groups.component)) as component_system,
            if(bool_or(is_mixed), 'minimal', null) as repair
        from computed.component_groups as groups
        left join computed.merged_components using (asset_type, component)
        where is_in_use
        group by 1, 2
    """)


def note_groups(context: RunContext) -> None:
    ((inferred, proposed, assets, types, is_typed),) = context.execute("""
        from (
            select count(*) filter (is_in_use), count(*) filter (not is_in_use)
            from computed.component_groups where not is_given
        ), (
            select count(*), list(distinct asset_type order by asset_type), bool_or(is_in_use)
            from computed.proposed_types
        )
    """).fetchall()
    if inferred:
        context.note(ComponentsInferred(inferred))
    if is_typed:
        context.note(AssetTypesInferred(assets, tuple(types)))
    proposed_types = 0 if is_typed else len(types or ())
    if (proposed or proposed_types) and context.settings.text.infer_groups is None:
        context.note(GroupsProposed(proposed, proposed_types))


def _given_components(rows: list[_Given], lexicon: Lexicon) -> GivenComponents:
    by_item = {
        " ".join(item.lower().split()): row.component
        for row in rows
        for item in re.split(r"[;|\n]", row.items or "")
        if item.strip()
    }
    listing = {DEFAULT_COMPONENT, *by_item.values()}
    names = [row.component for row in rows if row.component not in listing]
    spelt_out = {read_order(name, "", lexicon).part: name for name in names if name.isalpha()}
    usual = {part: name for part, name in spelt_out.items() if part}
    return GivenComponents(by_item, usual | {name.lower(): name for name in names})


def _components(
    groups: dict[int, Group], items: list[LoggedItem]
) -> Iterator[tuple[str, str | None, str, int, bool]]:
    """Each component with its system, items, repairs and whether it is mixed."""
    repairs: dict[str, Counter[Group]] = defaultdict(Counter)
    for item in items:
        if group := groups.get(item.item_key):
            repairs[group.component][group] += item.repairs
    for name, listed in item_lists(items, groups).items():
        # A given component may hold items of several systems.
        ((main, _),) = repairs[name].most_common(1)
        yield name, main.system, "; ".join(listed), repairs[name].total(), main.is_mixed


def _table(rows: Sequence[tuple[object, ...]], schema: pa.Schema) -> pa.Table:
    return pa.Table.from_pylist([dict(zip(schema.names, row, strict=True)) for row in rows], schema)
