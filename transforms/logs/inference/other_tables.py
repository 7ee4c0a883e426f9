"""Tells a log of events from the tables that look like one."""

import numpy as np

from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, RowSample
from wearline.transforms.messages.logs.reading import NotALog, TableSort

_OF_MAINTENANCE = ("stop", "failure", "work", "order", "cause", "action")


def other_table(sample: RowSample, assets: AssetReading, downtime: Downtime) -> NotALog | None:
    """What the table is, if it is no log."""
    start = downtime.start
    if start is None:
        return None
    date = " + ".join(start.rule.headers)
    columns = sample.columns.values()
    if start.says("lifecycle"):
        return NotALog(TableSort.ASSET_LIST, date)
    faults = max((c.share_meaning("corrective") for c in columns if c.mean_length > 3), default=0)
    has_status = any(c.says("status") and c.share_meaning("done") > 0.1 for c in columns)
    is_order = any(c.says("order") for c in columns)
    if start.says("planned") and not (has_status or is_order or faults > 0.1):
        return NotALog(TableSort.PLAN, date)
    if (
        sample.size < ENOUGH_ROWS
        or faults > 0.1
        or (downtime.lasted is not None and start.says("stop", "failure"))
    ):
        return None
    has_amounts = sum(c.numbers is not None and not c.is_counter for c in columns) >= 2
    has_words = any(c is not assets.column and c.share(r"\pL{3}|\p{Han}") > 0.3 for c in columns)
    days = len(np.unique(downtime.started // 24))
    is_a_grid = (
        not has_words
        and sample.size / sample.share_of_rows > 0.5 * days * assets.count > 5 * ENOUGH_ROWS
    )
    fractions = sum(c.numbers is not None and c.share(r"[.,]\d*[1-9]") > 0.5 for c in columns)
    is_regular = (
        is_a_grid or fractions > max(4, 0.6 * len(columns)) or _is_regular(assets, downtime)
    )
    if has_amounts and downtime.lasted is None and not is_order and is_regular:
        return NotALog(TableSort.MEASUREMENTS, date)
    is_about_work = any(c.says(*_OF_MAINTENANCE) for c in columns)
    has_one_row_each = assets.count > 0.95 * (assets.codes >= 0).sum()
    if (
        has_one_row_each
        and downtime.lasted is None
        and not is_order
        and not start.says(*_OF_MAINTENANCE)
    ):
        return NotALog(TableSort.ASSET_LIST, date)
    is_whole_file = assets.choices["asset_id"].rule.file_name is not None
    work = max((c.share_meaning("preventive", "inspection") for c in columns), default=0)
    if is_whole_file and not is_about_work and work < 0.1:
        return NotALog(TableSort.UNKNOWN, date)
    return None


def _is_regular(assets: AssetReading, downtime: Downtime) -> bool:
    """Whether rows come like the ticks of a clock, or once a month."""
    order = np.lexsort((downtime.started, assets.codes))
    gaps = np.diff(downtime.started[order])[np.diff(assets.codes[order]) == 0]
    gaps = gaps[gaps > 0]
    return len(gaps) >= ENOUGH_ROWS and (np.abs(gaps / np.median(gaps) - 1) < 0.11).mean() > 0.85
