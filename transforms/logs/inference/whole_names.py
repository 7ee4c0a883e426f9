"""Asset names that are not whole by themselves: each site has its P1, or the name is blank."""

from dataclasses import replace

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.assets import NO_ASSET, AssetReading
from wearline.transforms.logs.inference.candidates import FieldChoice, column_rule
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    MOST,
    RowSample,
    SampledColumn,
    count_distinct,
    follows_from,
    together,
)
from wearline.transforms.messages.logs.clues import Clue, Why

_LOCAL_NAME = r"^\D*(?:\d\d?\D*)?$"


def made_whole(
    assets: AssetReading, sample: RowSample, free: set[str], started: np.ndarray
) -> AssetReading:
    """With the site that a name needs, and the place that stands in where the name is blank."""
    if not (column := assets.column):
        return assets
    others = [c for header, c in sample.columns.items() if header in free and c is not column]
    choices, choice, codes = dict(assets.choices), assets.choices["asset_id"], assets.codes
    groups = [[column.header]]
    if site := _site_that_it_needs(column, others, started):
        groups = [[site.header, column.header], *(groups if site.rows < column.rows else [])]
        codes = together(site.codes + 1, codes)
        choice = choice.plus(Clue(0, Why.RECURS_AT_SITES, (column.header, site.header)))
        if site.says("site") or not site.says("line", "location", "asset", "unit"):
            choices["site"] = FieldChoice(
                column_rule(site.header), (Clue(0, Why.HOLDS_ITS_ASSETS),)
            )
    places = [c for c in others if c is not site and c.says("location", "line") and c.distinct > 2]
    blank = column.codes < 0
    place = max(places, key=lambda c: ((c.codes[blank] >= 0).sum(), c.distinct), default=None)
    if place and blank.mean() > 0.25 and (place.codes[blank] >= 0).mean() > 0.5:
        groups.append([place.header])
        codes = np.where(blank & (place.codes >= 0), place.codes + codes.max() + 1, codes)
        choice = choice.plus(Clue(0, Why.PLACE_STANDS_IN, (place.header,)))
    rule = ColumnRule(first=groups) if len(groups) > 1 else column_rule(*groups[0])
    return replace(assets, choices=choices | {"asset_id": replace(choice, rule=rule)}, codes=codes)


def _site_that_it_needs(
    name: SampledColumn, others: list[SampledColumn], started: np.ndarray
) -> SampledColumn | None:
    if name.rows < ENOUGH_ROWS or name.share(r"\d{6}") > MOST:  # A serial number is its own.
        return None
    ranked = [
        (rank, -site.distinct, site.header, site)
        for site in others
        if _may_be_a_site(site, name) and (rank := _rank(site, name))
        if _is_at_several_at_once(name.codes, site.codes, started)
    ]
    return max(ranked)[-1] if ranked else None


def _may_be_a_site(site: SampledColumn, name: SampledColumn) -> bool:
    is_other = site.says(*(NO_ASSET.keys() - {"text"}), "component") or site.is_counter
    return (
        not is_other and site.filled >= MOST * name.filled and 1 < site.distinct <= 0.7 * site.rows
    )


def _is_numbered_from_one(column: SampledColumn) -> bool:
    if column.numbers is None:
        return False
    low, high = np.nanquantile(np.unique(column.numbers), [0.1, 0.9])
    return bool(np.nanmin(column.numbers) <= 1 and low <= 1 + high / 4)


def _rank(site: SampledColumn, name: SampledColumn) -> float:
    """The less a name tells by itself, the less its site's header needs to say."""
    is_local = _is_numbered_from_one(name) or name.share(_LOCAL_NAME) > MOST
    is_a_word = name.share(r"\d") < 0.2
    is_a_sort = is_a_word and name.share_meaning("equipment") > 0.4
    if site.says("site"):
        return 3
    if is_local and site.says("line", "unit"):
        return 2
    if is_a_word and site.says("asset") and _is_numbered_from_one(site):
        return 1.8
    is_a_place = site.says("location") and site.distinct < site.rows / 8 and not name.says("line")
    if is_a_place and (
        is_a_sort or _is_numbered_from_one(name) or (is_local and name.says("unit"))
    ):
        return 1.5
    is_only_a_key = site.meanings <= {"id", "name"} and bool(site.meanings)
    return (
        1
        if is_only_a_key
        and (
            is_a_sort or (is_a_word and site.numbers is not None and name.distinct < site.distinct)
        )
        else 0
    )


def _is_at_several_at_once(names: np.ndarray, sites: np.ndarray, started: np.ndarray) -> bool:
    """A machine that is moved is at one site after another. Two machines are at theirs at once."""
    rows = np.flatnonzero((names >= 0) & (sites >= 0) & ~np.isnan(started))
    rows = rows[np.lexsort((started[rows], names[rows]))]
    moves = ((np.diff(names[rows]) == 0) & (np.diff(sites[rows]) != 0)).sum()
    needed = count_distinct(together(names[rows], sites[rows])) - count_distinct(names[rows])
    is_mostly_at_one = follows_from(names, sites) > 0.93
    return not is_mostly_at_one and bool(
        moves > max(1.3 * needed, 0.1 * len(rows)) or moves > 0.6 * len(rows)
    )
