"""The `[life]` section."""

from typing import Literal

from pydantic import Field

from wearline.schemas.settings.base import Section

Engine = Literal["batched", "lifelines", "reliability"]
Bounds = Literal["corrected", "likelihood_ratio"]
Pool = Literal["linear", "logarithmic"]


class LifeSettings(Section):
    """How life models are fitted."""

    engine: Engine = "batched"
    """What estimates the Weibull shape and scale. The two libraries fit one group at a time, and
    `reliability` cannot fit late entry or failures between two ages. The bounds are the same with
    any engine."""
    bounds: Bounds = "corrected"
    """`corrected` widens the likelihood-ratio bounds, and the test for ageing, where failures are
    few, so that they hold as often as stated. `likelihood_ratio` gives the textbook ones."""
    weibull_only: bool = False
    """Use only Weibull and exponential lives, even where a lognormal life or early failures mixed
    with wear-out fit clearly better."""
    confidence: float = Field(default=0.95, ge=0.5, le=0.9999)
    """Two-sided confidence of bounds, and of the tests for ageing and for trend."""
    one_sided_confidence: float = Field(default=0.90, ge=0.5, le=0.9999)
    """Confidence of the lower bound on mean life where nothing has failed."""
    warning_significance: float = Field(default=0.01, gt=0, le=0.2)
    """How unlikely by chance a sign of bad assets, a poor fit, a wrong prior or an imperfect PM
    must be before it is acted on."""
    min_failures: int = Field(default=5, ge=2)
    """Failures from which the field data stand alone, and a Weibull may be chosen."""
    prior_strength: float = Field(default=1.0, ge=0.1, le=1000)
    """How many failures a parts count or an expert pool is worth against field data. It
    fades to none as the log reaches `min_failures`."""
    expert_pool: Pool = "linear"
    """How experts' estimates are combined: their weighted mean, or weighted geometric mean."""
    improvement_min_pms: int = Field(default=10, ge=1)
    """PMs that a group needs before their improvement factor is estimated from the log."""
    improvement_min_failures: int = Field(default=20, ge=5)
    """Failures at known ages that it needs as well."""
    checked_groups: int = Field(default=3, ge=0)
    """How many of the groups that matter most lifelines and reliability refit on each run."""
    agreement_tolerance: float = Field(default=0.001, gt=0, lt=1)
    """Relative difference in shape or scale past which a library is said to disagree."""
    plotted_groups: int = Field(default=20, ge=0)
    """How many of the groups that matter most get rows in `life_curves`."""
    regressions: int = Field(default=3, ge=0)
    """The most regressions on site or make that a run fits, likeliest differences first."""

    @property
    def corrects_bounds(self) -> bool:
        return self.bounds == "corrected"
