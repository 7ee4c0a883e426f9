"""From a table of life models, costs and limits to the arrays that the planner works on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.schemas.terms import DEFAULT_ASSET_TYPE, HOURS_PER_YEAR
from wearline.transforms.life.distributions import EXPONENTIAL
from wearline.transforms.life.models import MILD_SHAPE
from wearline.transforms.numerics.arrays import Flags, Floats, columns_of
from wearline.transforms.pm.components import Components, Draws, Life
from wearline.transforms.pm.policies.age_replacement import mean_life_hours
from wearline.transforms.pm.posterior.draws import from_column
from wearline.transforms.pm.posterior.planning_lives import factor_draws, with_planning_lives
from wearline.transforms.pm.posterior.unlogged_pm import is_pm_missing

KEY = ["asset_type", "component"]
PRIOR_BASES = ("parts_count", "expert_pool")
# Gains are claimed on ages up to this many times the oldest in the log.
REACH = 2
# With no useful life, a part is taken to stay in use for at least this many times its scale.
_LEAST_SPAN_SCALES = 2
# The upper bound of a well-known shape over its lower bound, as from about 60 failures.
_WELL_KNOWN_SPREAD = 1.5

NUMBERS = (
    *("weibull_shape", "weibull_shape_lower", "weibull_shape_upper", "weibull_scale_hours"),
    *("scale_at_shape_lower_hours", "scale_at_shape_upper_hours", "failure_rate_per_hour"),
    *("mean_life_hours", "mean_life_lower_hours", "mean_life_upper_hours", "failures"),
    *("improvement_factor", "improvement_lower", "preventive_events"),
    *("planned_cost", "failure_cost", "visit_cost", "planned_hours", "failure_hours"),
    *("call_interval_hours", "current_interval_hours", "mandated_interval_hours"),
    *("useful_life_hours", "reliability_target", "oldest_age_hours", "longest_run_hours"),
    *("fleet_hours_per_year", "downtime_cost_per_hour", "exposure_hours"),
)
_DEFAULTS = {
    "asset_type": DEFAULT_ASSET_TYPE,
    "basis": "field",
    "distribution": "weibull",
    "repair": "replace",
    "improvement_basis": "register",
    "shape_assumed": False,
    "cost_basis": "register",
    "linked_group": None,
    "is_assembly": False,
    "renews_others": False,
    "hidden_wear_out": "",
    "plan_warning": "",
    "pms_inferred": False,
    "is_mixed": False,
    "assets_apart": "",
}
_FLAGS = ("shape_assumed", "renews_others", "pms_inferred")
# Stands in for the mean life of a component with no known rate, whose failures then weigh nothing.
_UNKNOWN_LIFE_HOURS = 1e30


def complete(groups: pd.DataFrame, settings: PmSettings) -> pd.DataFrame:
    """Sort the groups, add the columns left out, and settle costs and objective.

    Adds `planned_units`, `failure_units` and `visit_units`: money where a cost is known, and
    otherwise multiples of the cost of one PM.
    """
    groups = groups.assign(asset_type=_filled(groups, "asset_type")).sort_values(
        KEY, ignore_index=True
    )
    numbers = groups.reindex(columns=NUMBERS).to_numpy(dtype=float, na_value=np.nan)
    others = {name: _filled(groups, name) for name in _DEFAULTS}
    others |= {name: others[name].astype(bool) for name in _FLAGS}
    # Joined in one step, as pandas takes a while over each column that is added or cast.
    kept = groups.drop(columns=[*NUMBERS, *_DEFAULTS], errors="ignore")
    table = pd.concat([kept, pd.DataFrame(others), pd.DataFrame(numbers, columns=NUMBERS)], axis=1)
    shape, scale = column(table, "weibull_shape"), column(table, "weibull_scale_hours")
    table["mean_life_hours"] = column(table, "mean_life_hours", mean_life_hours(shape, scale))
    table = with_planning_lives(table, settings.min_chance_pm_pays)
    table = table.fillna({"improvement_factor": 1.0, "fleet_hours_per_year": HOURS_PER_YEAR})
    timed = table["failure_hours"].gt(0) & table["planned_hours"].notna()
    table["objective"] = np.where(timed, settings.objective, "cost")
    table = _with_cost_units(table, settings.default_cost_ratio)
    return _with_unlogged_pm(table)


def _filled(groups: pd.DataFrame, name: str) -> np.ndarray:
    if name not in groups:
        return np.full(len(groups), _DEFAULTS[name])
    return groups[name].astype(object).to_numpy(na_value=_DEFAULTS[name])


def _with_unlogged_pm(table: pd.DataFrame) -> pd.DataFrame:
    """A PM that the register states and the log lacks may be at work, or may renew nothing."""
    facts = ("current_interval_hours", "failures", "exposure_hours", "preventive_events")
    is_missing = is_pm_missing(*(column(table, name) for name in facts)) & ~table["pms_inferred"]
    wear_runs_on = table["wear_out_shown"] & (table["planning_shape_lower"] > MILD_SHAPE)
    wear_runs_on &= ~table["shape_assumed"]
    could_pay = table["planned_units"] < table["failure_units"]
    could_pay |= table["objective"].eq("availability")
    unseen = (table["pms_inferred"] | (is_missing & ~wear_runs_on)) & could_pay
    is_stated = table["current_interval_hours"].notna() & table["basis"].eq("field")
    return table.assign(
        pm_unseen=unseen & is_stated,
        pm_renews_nothing=is_missing & wear_runs_on,
    )


def _with_cost_units(table: pd.DataFrame, ratio: float) -> pd.DataFrame:
    planned, failure = table["planned_cost"], table["failure_cost"]
    assumed = planned.isna() | failure.isna()
    anchor = planned.where(planned > 0, failure.where(failure > 0) / ratio)
    units = anchor.fillna(1.0)
    return table.assign(
        costs_assumed=assumed,
        cost_basis=table["cost_basis"].mask(assumed, "default_ratio"),
        planned_units=planned.mask(assumed, units),
        failure_units=failure.mask(assumed, units * ratio),
        # Money cannot be added to a bare ratio.
        visit_units=table["visit_cost"].fillna(0).mask(assumed & anchor.isna(), 0),
    )


def column(table: pd.DataFrame, name: str, default: float | Floats = np.nan) -> Floats:
    """A column as floats, with a default where it is empty."""
    values = table[name].to_numpy(dtype=float)
    return np.where(np.isnan(values), default, values)


def build_fleet(table: pd.DataFrame) -> Components:
    """The planner's view of a completed table."""
    wear_out = table["wear_out"].to_numpy(dtype=bool)
    by_downtime = table["objective"].eq("availability").to_numpy()

    def weight(hours: str, units: str) -> Floats:
        return np.where(by_downtime, column(table, hours), column(table, units))

    draws = Draws(
        **columns_of(from_column(table["likely_lives"])), improvement_factor=factor_draws(table)
    )
    varies = [np.ptp(each, axis=1) > 0 for each in columns_of(draws).values()]
    return Components(
        type_code=pd.factorize(table["asset_type"])[0],
        life=_life(table, draws),
        wear_out=wear_out,
        draws=draws,
        is_uncertain=wear_out & np.any(varies, axis=0),
        is_well_known=_is_well_known(table),
        failure_weight=weight("failure_hours", "failure_units"),
        pm_weight=weight("planned_hours", "planned_units"),
        trip_weight=np.where(by_downtime, 0.0, column(table, "visit_units")),
        useful_life_hours=column(table, "useful_life_hours", np.inf),
        mandated_hours=column(table, "mandated_interval_hours", np.inf),
        # A short enough interval meets any target, so wear-out must be more than likely.
        reliability_target=np.where(
            table["wear_out_shown"], column(table, "reliability_target"), np.nan
        ),
        unseen_pm_hours=np.where(
            table["pm_unseen"], column(table, "current_interval_hours"), np.inf
        ),
    )


def _is_well_known(table: pd.DataFrame) -> Flags:
    spread = table["planning_shape_upper"] / table["planning_shape_lower"]
    renewed = table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    # Near shape 1 the best interval moves far with the shape.
    is_clear = (spread < _WELL_KNOWN_SPREAD) & (table["planning_shape_lower"] > 1.2)
    return np.asarray(is_clear & renewed & table["is_one_kind"] & ~table["shape_assumed"])


def steady_rate(table: pd.DataFrame) -> Floats:
    """The long-run failure rate of a component that PM cannot help; NaN if unknown."""
    basis, kind, repair = (table[name].to_numpy() for name in ("basis", "distribution", "repair"))
    by_mean = np.where(basis == "none", np.nan, 1 / column(table, "mean_life_hours"))
    renewed = (kind != EXPONENTIAL) & (repair == "replace")
    return np.where(renewed, by_mean, column(table, "failure_rate_per_hour", by_mean))


def _life(table: pd.DataFrame, draws: Draws) -> Life:
    wear_out = table["wear_out"].to_numpy(dtype=bool)
    steady = np.nan_to_num(1 / steady_rate(table), nan=_UNKNOWN_LIFE_HOURS)
    drawn = np.median(draws.scale_hours, axis=1)
    typical = np.where(table["is_weibull"], column(table, "planning_scale_hours"), drawn)
    scale = np.where(wear_out, typical, steady)
    factor = np.where(wear_out, column(table, "improvement_factor"), 1.0)
    # Under minimal repair the cost of doing nothing grows without end, so it needs a span. The
    # oldest age in the log will not do: under a regular PM, that is just the PM's interval.
    run = np.fmax(column(table, "oldest_age_hours"), column(table, "longest_run_hours"))
    unstated = np.where(factor < 1, run, np.maximum(run, _LEAST_SPAN_SCALES * scale))
    span = column(table, "useful_life_hours", np.where(run > 0, unstated, 10 * scale))
    endless = ~wear_out | ((factor == 1) & table["useful_life_hours"].isna().to_numpy())
    return Life(
        shape=np.where(wear_out, column(table, "planning_shape"), 1.0),
        scale_hours=scale,
        log_sigma=np.where(wear_out, np.median(draws.log_sigma, axis=1), np.nan),
        early_share=np.where(wear_out, np.median(draws.early_share, axis=1), 0.0),
        early_mean_hours=np.median(draws.early_mean_hours, axis=1),
        improvement_factor=factor,
        minimal_repair=~wear_out | table["repair"].eq("minimal").to_numpy(),
        costed_hours=np.where(endless, np.inf, span),
        baseline_hours=span,
        call_interval_hours=column(table, "call_interval_hours"),
    )


def _hours_seen(table: pd.DataFrame, factor: Floats) -> Floats:
    seen = column(table, "oldest_age_hours")
    return np.where(factor < 1, np.fmax(seen, column(table, "longest_run_hours")), seen)


def within_evidence(table: pd.DataFrame, fleet: Components) -> Components:
    """The fleet on which gains are claimed: its spans cut to `REACH` times what the log has seen.

    Under minimal repair, running to failure for a long useful life has a cost that grows as a
    power of that life. No plant would bear it, so to avoid it is no saving.
    """
    life = fleet.life
    reach = REACH * _hours_seen(table, life.improvement_factor)
    cut = fleet.wear_out & life.minimal_repair & (life.baseline_hours > reach) & (reach > 0)
    costed, baseline = (
        np.where(cut, reach, hours) for hours in (life.costed_hours, life.baseline_hours)
    )
    return replace(fleet, life=replace(life, costed_hours=costed, baseline_hours=baseline))


def with_log_figures(groups: pd.DataFrame, settings: PmSettings) -> pd.DataFrame:
    """Take costs and the call rate from the log, where it has enough to go on.

    A log's costs are parts and labour. Lost production is added where it can be priced for both
    failures and PMs, so that they mean what the register's costs mean.
    """
    enough = {
        "planned": groups["costed_planned_events"] >= settings.min_costed_events,
        "failure": groups["costed_failures"] >= settings.min_costed_events,
    }
    timed = groups["planned_hours"].notna() & groups["failure_hours"].notna()
    rate = groups["downtime_cost_per_hour"].where(timed)
    costs = {
        f"{kind}_cost": groups[f"{kind}_cost"].fillna(
            groups[f"mean_{kind}_cost"].where(known) + (rate * groups[f"{kind}_hours"]).fillna(0)
        )
        for kind, known in enough.items()
    }
    stated = groups["planned_cost"].notna() & groups["failure_cost"].notna()
    calls = groups["other_calls"].where(groups["other_calls"] >= settings.min_calls)
    return groups.assign(
        **costs,
        cost_basis=np.where(stated, "register", "log"),
        call_interval_hours=(groups["exposure_hours"] / calls).where(lambda hours: hours > 0),
    )
