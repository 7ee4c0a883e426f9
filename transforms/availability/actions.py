"""The hours of logged downtime that each standard action would have saved.

`modes` has a row for each asset type, component and mode, with counts and sums of hours. Every
function returns rows of `SAVINGS`, for the groups whose data can price the action.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wearline.schemas.settings.returns import ReturnSettings
from wearline.transforms.availability.bounds import Estimate, Sample
from wearline.transforms.messages import availability as say
from wearline.transforms.messages.finding import Finding

GROUP = ["asset_type", "component"]
SAVINGS = [
    *GROUP,
    *("action", "outages", "saved_hours", "saved_lower_hours", "saved_upper_hours"),
    *("dropped_planned_hours", "rests_on_default", "assumption"),
]

_DOWNTIME = ["timed_outages", "downtime_hours", "downtime_squares"]
_INSTRUMENT = ["instrument_outages", "instrument_hours", "instrument_squares"]
_DIAGNOSIS = ["diagnosed_outages", "diagnosis_hours", "diagnosis_squares"]
_REPAIRS = ["repairs", "repair_hours", "repair_squares"]
_NO_FAULT_MODES = ["cannot_justify", "false_alarm"]


def standard_savings(
    modes: pd.DataFrame, allocations: pd.DataFrame, plans: pd.DataFrame, settings: ReturnSettings
) -> pd.DataFrame:
    savings = [
        remove_false_alarms(modes, settings),
        remove_wrong_indications(modes, settings),
        shorten_reset_wait(modes, settings),
        shorten_diagnosis(modes, settings),
        meet_allocated_mttr(modes, allocations, settings),
        adopt_pm_plan(modes, plans, settings),
    ]
    return _stacked(savings)


def remove_false_alarms(modes: pd.DataFrame, settings: ReturnSettings) -> pd.DataFrame:
    """J3 becomes zero."""
    rows = _timed(modes, "false_alarm")
    assumptions = [say.FalseAlarmsEnd(missed) for missed in rows["missed_faults"].astype(int)]
    saved = _sample(rows, _DOWNTIME).total(settings.confidence)
    return _savings(rows, "remove_false_alarms", rows["timed_outages"], saved, assumptions)


def remove_wrong_indications(modes: pd.DataFrame, settings: ReturnSettings) -> pd.DataFrame:
    """A stop for a faulty instrument is avoided; a fault wrongly placed is found without delay."""
    misled = _timed(modes, "misled_repair")
    instruments = misled[misled["instrument_outages"] > 0]
    avoided = _savings(
        instruments,
        "remove_wrong_indications",
        instruments["instrument_outages"],
        _sample(instruments, _INSTRUMENT).total(settings.confidence),
        [say.InstrumentFaultsEnd()] * len(instruments),
    )

    others = misled.copy()
    others[_DOWNTIME] = misled[_DOWNTIME].to_numpy(float) - misled[_INSTRUMENT].to_numpy(float)
    others = others[others["timed_outages"] > 0]
    compared = _as_fast_as_assisted(others, _timed(modes, "assisted_repair"), settings)
    # The sums of diagnosis cannot be split, so they serve only where no instrument is among them.
    left = others.drop(compared.index).query("diagnosed_outages > 0 and instrument_outages == 0")
    searched = _savings(
        left,
        "remove_wrong_indications",
        left["diagnosed_outages"],
        _sample(left, _DIAGNOSIS).total(settings.confidence),
        [say.MisledSearchEnds()] * len(left),
    )
    return _added([avoided, compared, searched])


def _as_fast_as_assisted(
    misled: pd.DataFrame, assisted: pd.DataFrame, settings: ReturnSettings
) -> pd.DataFrame:
    """The yardstick is the component's assisted repairs, else its asset type's."""
    own = misled[GROUP].join(assisted.set_index(GROUP)[_DOWNTIME], on=GROUP)
    pooled = misled[GROUP].join(assisted.groupby("asset_type")[_DOWNTIME].sum(), on="asset_type")
    is_own = own["timed_outages"].notna()
    yardstick = own.where(is_own, pooled).dropna()
    rows = misled.loc[yardstick.index]

    sample = _sample(rows, _DOWNTIME)
    reference = _sample(yardstick, _DOWNTIME).mean(settings.confidence)
    saved = sample.excess(reference, settings.confidence).at_least_zero()
    means = sample.hours / sample.count
    assumptions = map(say.MisledRepairsShorten, means, reference.value, is_own[rows.index])
    return _savings(rows, "remove_wrong_indications", rows["timed_outages"], saved, assumptions)


def _added(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Add up savings that come from different outages, group by group."""
    rows = _stacked(parts)
    if rows.empty:
        return rows
    bounds = ["saved_lower_hours", "saved_upper_hours"]
    rows[bounds] = rows[bounds].sub(rows["saved_hours"], axis=0) ** 2
    rows["assumption"] += " "
    sums = rows.groupby([*GROUP, "action", "rests_on_default"], as_index=False).sum()
    sums[bounds] = (np.sqrt(sums[bounds]) * [-1, 1]).add(sums["saved_hours"], axis=0).clip(lower=0)
    return sums.assign(assumption=sums["assumption"].str.strip())[SAVINGS]


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([rows for rows in parts if len(rows)] or parts[:1], ignore_index=True)


def shorten_reset_wait(modes: pd.DataFrame, settings: ReturnSettings) -> pd.DataFrame:
    """J1 falls by the share `reset_wait_cut`."""
    rows = _timed(modes, "reset_okay")
    cut = settings.reset_wait_cut
    saved = _sample(rows, _DOWNTIME).total(settings.confidence).times(cut)
    means = rows["downtime_hours"] / rows["timed_outages"]
    assumptions = [say.ResetWaitShortens(mean, cut) for mean in means]
    is_default = "reset_wait_cut" not in settings.model_fields_set
    outages = rows["timed_outages"]
    return _savings(rows, "shorten_reset_wait", outages, saved, assumptions, is_default)


def shorten_diagnosis(modes: pd.DataFrame, settings: ReturnSettings) -> pd.DataFrame:
    """Every 1/theta falls by the share `diagnosis_cut`.

    An outage with no fault is diagnosis from end to end. A repair counts up to its `diagnosed_at`.
    """
    parts = modes[modes["outage_mode"] != "reset_okay"].copy()
    no_fault = parts["outage_mode"].isin(_NO_FAULT_MODES)
    for diagnosis, downtime in zip(_DIAGNOSIS, _DOWNTIME, strict=True):
        parts[diagnosis] = parts[diagnosis].mask(no_fault, parts[downtime])
    rows = parts.groupby(GROUP, as_index=False)[[*_DIAGNOSIS, "timed_outages"]].sum()
    rows = rows[rows["diagnosed_outages"] > 0]

    cut = settings.diagnosis_cut
    saved = _sample(rows, _DIAGNOSIS).total(settings.confidence).times(cut)
    assumptions = [
        say.DiagnosisShortens(cut, left_out)
        for left_out in (rows["timed_outages"] - rows["diagnosed_outages"]).astype(int)
    ]
    is_default = "diagnosis_cut" not in settings.model_fields_set
    outages = rows["diagnosed_outages"]
    return _savings(rows, "shorten_diagnosis", outages, saved, assumptions, is_default)


def meet_allocated_mttr(
    modes: pd.DataFrame, allocations: pd.DataFrame, settings: ReturnSettings
) -> pd.DataFrame:
    """Closed repairs take `allocated_hours` on average, where they now take longer.

    The observed MTTR shared out by failure rate alone says nothing of what a repair needs: the part
    that fails most overruns by just what the others may lose. That is no saving.
    """
    rows = _closed_repairs(modes).merge(allocations, on=GROUP)
    is_empty = (rows["target_assumed"] & rows["method"].eq("failure_rate")).to_numpy(bool)
    allocated = rows["allocated_hours"].to_numpy(float)
    sample = _sample(rows, _REPAIRS)
    saved = sample.excess(Estimate.exact(allocated), settings.confidence).at_least_zero()
    saved = Estimate(
        *(np.where(is_empty, 0.0, end) for end in (saved.value, saved.lower, saved.upper))
    )
    assumptions = [
        say.NoMttrTarget() if empty else say.RepairsMeetAllocation(mean, hours, is_assumed)
        for mean, hours, is_assumed, empty in zip(
            sample.hours / sample.count,
            allocated,
            rows["target_assumed"].tolist(),
            is_empty,
            strict=True,
        )
    ]
    action = "meet_allocated_mttr"
    return _savings(rows, action, rows["repairs"], saved, assumptions, rows["target_assumed"])


def adopt_pm_plan(
    modes: pd.DataFrame, plans: pd.DataFrame, settings: ReturnSettings
) -> pd.DataFrame:
    """Repair downtime falls as the plan's failure rate does, less the planned downtime it adds.

    `plans` has `failure_cut`, the share of today's failures avoided; `added_planned_hours`, over
    the observed period; `baseline`, what it is compared with; and `costs_assumed`.
    """
    rows = _closed_repairs(modes).merge(plans, on=GROUP)
    cut, added = (rows[name].to_numpy(float) for name in ("failure_cut", "added_planned_hours"))
    repairs = _sample(rows, _REPAIRS).total(settings.confidence)
    saved = repairs.times(cut).minus(Estimate.exact(added))
    # With no change in failures, the chance in the log does not enter the saving.
    bounds = (np.where(np.abs(cut) < 1e-9, np.nan, end) for end in (saved.lower, saved.upper))
    saved = Estimate(saved.value, *bounds)
    assumptions = map(say.PlanIsAdopted, rows["baseline"], cut, repairs.value, added)
    is_default = rows["costs_assumed"]
    savings = _savings(rows, "adopt_pm_plan", rows["repairs"], saved, assumptions, is_default)
    return savings.assign(dropped_planned_hours=np.maximum(-added, 0.0))


def _timed(modes: pd.DataFrame, mode: str) -> pd.DataFrame:
    return modes[(modes["outage_mode"] == mode) & (modes["timed_outages"] > 0)]


def _closed_repairs(modes: pd.DataFrame) -> pd.DataFrame:
    return modes[modes["repairs"] > 0].groupby(GROUP, as_index=False)[_REPAIRS].sum()


def _sample(rows: pd.DataFrame, columns: list[str]) -> Sample:
    return Sample(*(rows[column].to_numpy(float) for column in columns))


def _savings(
    rows: pd.DataFrame,
    action: str,
    outages: pd.Series,
    saved: Estimate,
    assumptions: Iterable[Finding],
    rests_on_default: pd.Series | bool = False,
) -> pd.DataFrame:
    return rows[GROUP].assign(
        action=action,
        outages=outages.astype(np.int64),
        saved_hours=saved.value,
        saved_lower_hours=saved.lower,
        saved_upper_hours=saved.upper,
        dropped_planned_hours=0.0,
        rests_on_default=rests_on_default,
        assumption=np.array([each.sentence() for each in assumptions], object),
    )[SAVINGS]
