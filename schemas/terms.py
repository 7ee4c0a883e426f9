"""The closed lists of words that tables and settings use."""

KINDS = ("corrective", "preventive", "inspection", "other")

# Lane's six modes, in his order.
LANE_MODES = (
    "reset_okay",
    "cannot_justify",
    "false_alarm",
    "assisted_repair",
    "misled_repair",
    "manual_repair",
)
OUTAGE_MODES = (*LANE_MODES, "unknown")

DEFAULT_ASSET_TYPE = "all"
DEFAULT_COMPONENT = "whole asset"

HOURS_PER_YEAR = 8760.0
