"""What a row's status says: whether the work happened, and whether the asset stopped for it."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.events import CANCELLED
from wearline.transforms.logs.formats.sheets import first_filled, map_distinct, mask, text_where
from wearline.transforms.logs.mapping.fields import FieldReader
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan
from wearline.transforms.logs.values.flags import says_no

_NOT_BEGUN = "The work has not begun."


@dataclass(frozen=True)
class WorkState:
    """A value for each row of a chunk. `ignored` holds the reason, or null."""

    written: pa.Array
    ignored: pa.Array
    is_requested: np.ndarray
    may_be_down: np.ndarray
    """A blank end means that the asset is still down."""
    shows_no_stop: np.ndarray


def read_work_state(reader: FieldReader, plan: SheetPlan, is_planned: np.ndarray) -> WorkState:
    """A requested repair is a fault that was seen. Requested PM is only a plan."""
    mapping = plan.mapping
    written = reader.text(mapping.columns.get("status"), "status")
    statuses = map_distinct(written, plan.status)
    is_done, is_requested, is_not_begun, is_cancelled = (
        mask(pc.equal(statuses, name)) for name in ("done", "requested", "not_begun", "cancelled")
    )
    ignored = text_where(is_not_begun | is_requested & is_planned, _NOT_BEGUN)
    shows_no_stop = reader.picks_any(mapping.no_stop)
    if rule := mapping.columns.get("stopped"):
        flags = pc.fill_null(reader.text(rule, "stopped"), "")
        shows_no_stop |= mask(map_distinct(flags, says_no, pa.bool_()))
    may_be_down = ~is_done & ~reader.picks_any(mapping.not_open)
    return WorkState(
        written=written,
        ignored=first_filled(text_where(is_cancelled, CANCELLED), ignored),
        is_requested=is_requested,
        may_be_down=may_be_down & (plan.source.blank_end != "unknown"),
        shows_no_stop=shows_no_stop,
    )
