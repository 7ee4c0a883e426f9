"""One group's life model, with the facts from which its reason and warnings are worded."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from math import nan

import pandas as pd


@dataclass(frozen=True, slots=True)
class ModelFacts:
    """`life_models` describes most fields. An unknown number is NaN.

    The fields with a default come from checks that only a log allows, and not a life table.
    """

    basis: str
    distribution: str | None
    minimal: bool
    failures: float
    fitted_failures: float
    unknown_age_failures: float
    interval_failures: float
    exposure_hours: float
    longest_hours: float
    mean_life_hours: float
    mean_life_lower_hours: float
    b10_hours: float
    b10_lower_hours: float
    wear_out: bool
    weibull_shape: float
    weibull_shape_lower: float
    weibull_shape_upper: float
    free_shape_lower: float
    """From the failures alone, even where a shape is assumed."""
    free_shape_upper: float
    free_b10_hours: float
    assumed_shape: float
    shape_assumed: bool
    fit_p_value: float
    lognormal_median_hours: float
    lognormal_sigma: float
    lognormal_sigma_lower: float
    lognormal_sigma_upper: float
    early_share: float
    early_share_lower: float
    early_share_upper: float
    early_mean_hours: float
    early_failures: float
    wear_out_shape: float
    wear_out_shape_lower: float
    wear_out_shape_upper: float
    wear_out_scale_hours: float
    prior_mean_life_hours: float
    prior_conflict: bool
    engine_lost: bool
    prior_source: str = ""
    prior_remark: str | None = None
    in_hours: bool = True
    from_log: bool = False
    is_assembly: bool = False
    quiet_assets: float = 0
    assembly_pms: float = 0
    wear_out_refuted: bool = False
    improvement_basis: str = "default"
    improvement_factor: float = 1.0
    improvement_lower: float = nan
    improvement_upper: float = nan
    trend_trend: str = "none"
    trend_laplace_u: float = nan
    trend_undermines_fit: bool = False
    trend_explains_shape: bool = False
    bad_assets: float = 0
    bad_asset_names: str = ""
    bad_assets_apart: bool = False
    bad_failures: float = 0
    """Failures of the bad assets that were left out of the fit."""
    bad_assets_explain_shape: bool = False
    shape_without: float = nan
    assets_differ: bool = False
    unknown_age_verdict: float = 0
    lives_after_repair: float = 0
    early_after_repair: float = 0
    lives_after_pm: float = 0
    early_after_pm: float = 0

    @classmethod
    def rows(cls, groups: pd.DataFrame) -> Iterator["ModelFacts"]:
        columns = [
            groups[field.name].tolist() if field.name in groups else [field.default] * len(groups)
            for field in fields(cls)
        ]
        return map(cls, *columns)

    @property
    def prior_is_contradicted(self) -> bool:
        return self.prior_conflict and self.basis != "field"
