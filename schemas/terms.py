"""The closed lists of words that tables and settings use."""

from typing import NamedTuple

KINDS = ("corrective", "preventive", "inspection", "other")

WORK_ACTIONS = ("replace", "repair", "inspect", "service", "adjust", "modify")
FAILURE_MODES = (
    *("breakdown", "fails_to_start", "fails_to_stop", "fails_to_open", "fails_to_close"),
    *("fails_to_function", "spurious_stop", "high_output", "low_output", "erratic_output"),
    *("abnormal_reading", "leak", "blockage", "vibration", "noise", "overheating", "structural"),
    *("electrical", "contamination", "minor_problem", "other"),
)


class ModeFacts(NamedTuple):
    """The three facts that place an outage. With no indication, the second is None."""

    indicated: bool
    indication_correct: bool | None
    repaired: bool


# Lane's six modes, in his order. SQL reads this table as `computed.mode_facts`.
LANE_TABLE = {
    "reset_okay": ModeFacts(indicated=True, indication_correct=True, repaired=False),
    "cannot_justify": ModeFacts(indicated=False, indication_correct=None, repaired=False),
    "false_alarm": ModeFacts(indicated=True, indication_correct=False, repaired=False),
    "assisted_repair": ModeFacts(indicated=True, indication_correct=True, repaired=True),
    "misled_repair": ModeFacts(indicated=True, indication_correct=False, repaired=True),
    "manual_repair": ModeFacts(indicated=False, indication_correct=None, repaired=True),
}
LANE_MODES = tuple(LANE_TABLE)
REPAIR_MODES = tuple(mode for mode, facts in LANE_TABLE.items() if facts.repaired)
OUTAGE_MODES = (*LANE_MODES, "unknown")

DEFAULT_ASSET_TYPE = "all"
DEFAULT_COMPONENT = "whole asset"

HOURS_PER_YEAR = 8760.0
