"""Groups the items of one asset type into components that have enough orders to be fitted."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from wearline.schemas.terms import DEFAULT_COMPONENT

_NEARLY_ALL = 0.8
_MOST_LIVES = 200_000


@dataclass(frozen=True)
class LoggedItem:
    """An item as the orders of one asset type name it."""

    asset_type: str
    item_key: int
    item: str
    part: str | None
    head: str | None
    system: str | None
    repairs: int
    """Orders that are a failure or a replacement."""


@dataclass(frozen=True)
class Group:
    component: str
    system: str | None
    is_mixed: bool = False
    """It holds unlike parts, so the repair of one leaves the others as old as they were."""


@dataclass(frozen=True)
class GivenComponents:
    """The components that a register or a log gives."""

    by_item: Mapping[str, str]
    """Those that list their items."""
    by_name: Mapping[str, str]
    """The others, by each name that means one of them."""

    def listing(self, item: LoggedItem) -> str | None:
        return self.by_item.get(_with_system(item)) or self.by_item.get(item.item)

    def named_in(self, item: LoggedItem) -> str | None:
        words = (item.part or "").split()
        endings = (" ".join(words[start:]) for start in range(len(words)))
        return next(filter(None, map(self.by_name.get, (item.item, *endings))), None)


def group_items(
    items: Sequence[LoggedItem], given: GivenComponents, min_orders: int | None
) -> dict[int, Group]:
    """Each item's group, by its key. With no `min_orders`, only given components are used.

    An item goes to the narrowest group that is large enough: its full name ("steering hose"), its
    last word within its system ("hose"), or the rest of its system.
    """
    groups = _inferred(items, given, min_orders)
    listed = {item.item_key: name for item in items if (name := given.listing(item))}
    # A new item goes where the register has put most of its group.
    moved: dict[Group, Counter[str | None]] = defaultdict(Counter)
    for item in items:
        if item.item_key in groups:
            moved[groups[item.item_key]][listed.get(item.item_key)] += item.repairs
    registered = set(given.by_item.values()) | set(given.by_name.values())
    for item in items:
        group, name = groups.get(item.item_key), listed.get(item.item_key)
        if group and not name and group.component not in registered:
            ((name, _),) = moved[group].most_common(1)
        if name and (group is None or name != group.component):
            groups[item.item_key] = Group(name, item.system)
    return groups


def group_for_fleet(
    items: Sequence[LoggedItem], given: GivenComponents, min_orders: int, assets: int
) -> dict[int, Group]:
    """Each component has a life on each asset, so a very large fleet gets wider groups."""
    repairs = sum(item.repairs for item in items)
    while True:
        groups = group_items(items, given, min_orders)
        lives = assets * len(set(groups.values()))
        if lives <= max(_MOST_LIVES, 3 * repairs) or min_orders > repairs:
            return groups
        min_orders *= 2


def item_lists(items: Sequence[LoggedItem], groups: Mapping[int, Group]) -> dict[str, list[str]]:
    """Each component's items, commonest first, written so that a register gives the same groups."""
    homes = defaultdict(set)
    for item in items:
        group = groups.get(item.item_key)
        homes[item.item].add(group and group.component)
    lists: dict[str, dict[str, None]] = defaultdict(dict)
    for item in sorted(items, key=lambda item: -item.repairs):
        if group := groups.get(item.item_key):
            is_shared = len(homes[item.item]) > 1
            lists[group.component][_with_system(item) if is_shared else item.item] = None
    return {component: list(names) for component, names in lists.items()}


def _with_system(item: LoggedItem) -> str:
    return f"{item.item} ({item.system or 'no system'})"


def _inferred(
    items: Sequence[LoggedItem], given: GivenComponents, min_orders: int | None
) -> dict[int, Group]:
    groups = {i.item_key: Group(name, i.system) for i in items if (name := given.named_in(i))}
    # On a chiller, "chiller" is the whole asset.
    left = [i for i in items if i.item_key not in groups and i.part != i.asset_type.lower()]
    if min_orders is not None:
        found: dict[int, tuple[str, str | None]] = {}
        for name_of in (_full_name, _last_word):
            found |= _large_enough(
                [i for i in left if i.item_key not in found], name_of, min_orders
            )
        groups |= _named_apart(found, taken={group.component for group in groups.values()})
        left = [item for item in left if item.item_key not in found]
    for item in left:
        if name := given.by_name.get(item.system or ""):
            groups[item.item_key] = Group(name, item.system)
    if min_orders is not None:
        left = [item for item in left if item.item_key not in groups]
        split = {group.system for group in groups.values()} - _named_whole(left)
        split |= {group.component for group in groups.values()}
        for key, (name, system) in _large_enough(left, _system, min_orders).items():
            component = f"{name}, other parts" if system in split else name
            groups[key] = Group(component, system, is_mixed=True)
    return groups


def _named_whole(items: Sequence[LoggedItem]) -> set[str | None]:
    """The systems whose orders nearly all name the system itself, and no part of it."""
    orders: Counter[str | None] = Counter()
    whole: Counter[str | None] = Counter()
    for item in items:
        orders[item.system] += item.repairs
        whole[item.system] += item.repairs * (item.item == item.system)
    return {system for system in orders if whole[system] > _NEARLY_ALL * orders[system]}


def _full_name(item: LoggedItem) -> str | None:
    return item.part if item.part != item.head else None


def _last_word(item: LoggedItem) -> str | None:
    return item.head


def _system(item: LoggedItem) -> str | None:
    return item.system


def _large_enough(
    items: Sequence[LoggedItem], name_of: Callable[[LoggedItem], str | None], min_orders: int
) -> dict[int, tuple[str, str | None]]:
    named = {item.item_key: (name, item.system) for item in items if (name := name_of(item))}
    orders: Counter[tuple[str, str | None]] = Counter()
    for item in items:
        if item.item_key in named:
            orders[named[item.item_key]] += item.repairs
    return {key: name for key, name in named.items() if orders[name] >= min_orders}


def _named_apart(found: Mapping[int, tuple[str, str | None]], taken: set[str]) -> dict[int, Group]:
    """A name that two systems share gets its system beside it."""
    systems = defaultdict(set)
    for name, system in found.values():
        systems[name].add(system)
    groups = {}
    for key, (name, system) in found.items():
        is_shared = len(systems[name]) > 1 or name in taken or name == DEFAULT_COMPONENT
        groups[key] = Group(
            f"{name} ({system})" if is_shared and system != name and system else name, system
        )
    return groups
