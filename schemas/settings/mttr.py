"""The `[mttr]` section."""

from typing import Literal

from wearline.schemas.settings.base import Section


class MttrSettings(Section):
    """How MTTR is allocated."""

    preferred_method: Literal[
        "auto", "failure_rate", "trade_off", "fuzzy", "time_characteristic"
    ] = "auto"
    """The method that the report and the availability returns use, where its inputs exist and its
    target is feasible. `auto` takes the first of `time_characteristic`, `fuzzy`, `trade_off` and
    `failure_rate` that is feasible and has to assume no score."""
    fuzzy_composition: Literal["weighted_mean", "max_min"] = "weighted_mean"
    """How the fuzzy method combines a unit's factor scores with the factors' weights."""
