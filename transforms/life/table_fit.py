"""Life models from a plain life table, outside any project."""

from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np
import pandas as pd

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.probability_plot import probability_plots
from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.group_analysis import assess_table
from wearline.transforms.life.lifetimes.life_table import LifeTable, life_table
from wearline.transforms.life.models import PLAUSIBLE_SHAPES, GroupFacts
from wearline.transforms.life.warning_rules import with_reasons


@dataclass(frozen=True)
class LifeModel:
    """The fit columns of `life_models`, with None for what the data cannot give."""

    basis: Literal["field", "parts_count", "expert_pool", "none"]
    distribution: Literal["weibull", "exponential", "lognormal", "early_and_wear_out"] | None
    failures: float
    suspensions: float
    weibull_shape: float | None
    weibull_shape_lower: float | None
    weibull_shape_upper: float | None
    weibull_scale_hours: float | None
    weibull_scale_lower_hours: float | None
    weibull_scale_upper_hours: float | None
    mean_life_hours: float | None
    mean_life_lower_hours: float | None
    mean_life_upper_hours: float | None
    b10_hours: float | None
    b10_lower_hours: float | None
    b10_upper_hours: float | None
    prior_mean_life_hours: float | None
    failure_rate_per_hour: float | None
    exposure_hours: float
    fitted_failures: float
    shape_p_value: float | None
    fit_p_value: float | None
    wear_out: bool
    shape_assumed: bool
    reason: str
    warning: str | None
    warning_codes: str | None = None
    interval_failures: float = 0
    lognormal_median_hours: float | None = None
    lognormal_sigma: float | None = None
    lognormal_sigma_lower: float | None = None
    lognormal_sigma_upper: float | None = None
    early_share: float | None = None
    early_share_lower: float | None = None
    early_share_upper: float | None = None
    early_mean_hours: float | None = None
    early_failures: float | None = None
    wear_out_shape: float | None = None
    wear_out_shape_lower: float | None = None
    wear_out_shape_upper: float | None = None
    wear_out_scale_hours: float | None = None
    log_likelihood_gain: float | None = None


FIT_COLUMNS = [field.name for field in fields(LifeModel)]


@dataclass(frozen=True)
class Prior:
    """A mean life known before any field data, and where it is from."""

    mean_life_hours: float
    basis: Literal["parts_count", "expert_pool"] = "expert_pool"


def fit_groups(
    rows: pd.DataFrame,
    settings: LifeSettings,
    assumed_shape: float | None = None,
    prior: Prior | None = None,
    in_hours: bool = True,
) -> pd.DataFrame:
    """`group` and `FIT_COLUMNS`, with the groups in the order in which they first appear."""
    table, names = _grouped(rows)
    facts = _facts(len(names), assumed_shape, prior)
    models = assess_table(table, facts, [f'the group "{name}"' for name in names], settings)
    source = "The parts count" if prior and prior.basis == "parts_count" else "The expert pool"
    models = with_reasons(models.assign(prior_source=source, in_hours=in_hours), settings)
    for name in ("failures", "suspensions", "fitted_failures", "interval_failures"):
        if np.all((models[name] % 1 == 0) & (models[name] < 2**53)):
            models[name] = models[name].astype(np.int64)
    return models.assign(group=names)[["group", *FIT_COLUMNS]]


def table_plots(rows: pd.DataFrame, models: pd.DataFrame) -> pd.DataFrame:
    """`group` and the points of its probability plot, for what `fit_groups` made of the rows."""
    table, names = _grouped(rows)
    points = probability_plots(table, Lives.of(models))
    return points.set_axis(names[points.index]).rename_axis("group").reset_index()


def _grouped(rows: pd.DataFrame) -> tuple[LifeTable, pd.Index]:
    if not {"hours", "failed"} <= set(rows.columns):
        raise UsageError("A life table needs the columns `hours` and `failed`.")
    codes, names = np.zeros(len(rows), dtype=np.int64), pd.Index(["all"])
    if "group" in rows:
        codes, names = pd.factorize(rows["group"], use_na_sentinel=False)
    optional = {
        name: rows.get(name) for name in ("hours_upper", "entry_hours", "count", "age_known")
    }
    table = life_table(rows["hours"], rows["failed"], group=codes, groups=len(names), **optional)
    return table, names


def _facts(groups: int, assumed_shape: float | None, prior: Prior | None) -> GroupFacts:
    facts = GroupFacts.unknown(groups)
    if assumed_shape is not None:
        least, most = PLAUSIBLE_SHAPES
        if not least <= assumed_shape <= most:
            raise UsageError(f"The assumed shape must be a number from {least:g} to {most:g}.")
        facts = replace(facts, assumed_shape=np.full(groups, float(assumed_shape)))
    if prior is None:
        return facts
    if not 0 < prior.mean_life_hours < np.inf:
        raise UsageError("A prior's mean life must be a number above 0.")
    return replace(
        facts,
        prior_mean_life_hours=np.full(groups, float(prior.mean_life_hours)),
        prior_basis=np.full(groups, prior.basis, dtype=object),
    )
