"""The calls that will be left for first call after to use, once the plan is followed."""

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import sum_by
from wearline.transforms.pm.inputs import build_fleet, column
from wearline.transforms.pm.optimise.choose import decide
from wearline.transforms.pm.policies.rates import NO_PM


def with_calls_left(table: pd.DataFrame, settings: PmSettings) -> pd.DataFrame:
    """Take the failures that a first plan prevents off the log's call rate.

    Otherwise two parts could each count on the other's failures, which the plan then removes.
    """
    table = table.assign(logged_call_interval_hours=table["call_interval_hours"])
    worn = table[table["wear_out"] & table["failure_rate_per_hour"].notna()]
    worn = worn[worn["asset_type"].duplicated(keep=False)]
    if worn["call_interval_hours"].isna().all():
        return table
    fleet = build_fleet(worn).for_search
    choice = decide(fleet, settings).choice
    logged = column(worn, "failure_rate_per_hour")
    planned = choice.rates(fleet).failures_per_hour
    planned = np.where(choice.arrangement == NO_PM, logged, np.minimum(planned, logged))

    def of_others(rate: Floats) -> Floats:
        return sum_by(fleet.type_code, rate) - rate

    unrelated = np.maximum(1 / column(worn, "call_interval_hours") - of_others(logged), 0)
    left = 1 / (unrelated + of_others(planned))
    table.loc[worn.index, "call_interval_hours"] = np.maximum(worn["call_interval_hours"], left)
    return table
