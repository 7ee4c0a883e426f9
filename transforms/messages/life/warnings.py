"""What undermines a life model, or calls for a look at the work behind it."""

from abc import abstractmethod
from math import isnan

from wearline.transforms.life.model_facts import ModelFacts
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life.phrases import age, counted, record_of

# Nineteen in twenty exponential lives end within this many mean lives.
_EARLY_MEAN_LIVES = 3


class ModelWarning(Finding):
    @abstractmethod
    def phrase(self) -> str | None:
        """For the reason's list of cautions; None where the model already allows for it."""


class TimeOutOfService(ModelWarning):
    assets: float

    def phrase(self) -> str:
        return "hours may be counted when assets were not in service"

    def sentence(self) -> str:
        return (
            f"The log of {counted(self.assets, 'asset')} of this type starts late or stops "
            "early. That time counts as running without failure, so the mean life may be far too "
            "long. Give `in_service_at` and `retired_at` in the assets register."
        )


class AssemblyPmIgnored(ModelWarning):
    pms: float

    def phrase(self) -> str:
        return "PM on its assembly was not taken to renew it"

    def sentence(self) -> str:
        return (
            f"The log has {counted(self.pms, 'PM')} of its parent, which left this part's age "
            "running. If that work renews it, name the parent under `renewed_with` in the "
            "components register. Until then, wear-out may be hidden."
        )


class Trend(ModelWarning):
    worsening: bool
    laplace_u: float | None
    """None where the trend is measured between parts of the same age."""
    explains_shape: bool
    minimal: bool

    def phrase(self) -> str:
        return f"there is {'a worsening' if self.worsening else 'an improving'} trend"

    def sentence(self) -> str:
        more, under = ("more", "under") if self.worsening else ("less", "over")
        how = f"(Laplace U {n.estimate(self.laplace_u)})" if self.laplace_u else "at any given age"
        text = (
            f"There is a trend: failures are becoming {more} frequent {how}, so the model "
            f"{under}states today's rate."
        )
        if self.explains_shape:
            text += " The trend explains the shape better than ageing does."
        if self.worsening and not self.minimal:
            text += " If repairs do not renew it, set `repair` to `minimal`."
        return text


def _fail_more_often(names: str, count: int) -> str:
    return f"{names} {'fails' if count == 1 else 'fail'} far more often than the rest of the type."


class BadAssetsLeftOut(ModelWarning):
    names: str
    count: int

    def phrase(self) -> None:
        return None

    def sentence(self) -> str:
        return f"{_fail_more_often(self.names, self.count)} The life shown is that of the rest."


class BadAssetsPooled(ModelWarning):
    names: str
    count: int
    shape_without: float | None
    """None where the verdict on ageing is the same without them."""

    def phrase(self) -> str:
        return f"unlike assets are pooled ({self.names})"

    def sentence(self) -> str:
        text = _fail_more_often(self.names, self.count)
        if self.shape_without is None:
            return text
        left = f"the shape is {n.amount(self.shape_without)}"
        left = "too few failures are left" if isnan(self.shape_without) else left
        return f"{text} That explains the shape better than ageing does: among the rest, {left}."


class UnlikeAssets(ModelWarning):
    def phrase(self) -> str:
        return "unlike assets are pooled"

    def sentence(self) -> str:
        return (
            "The assets differ more than chance allows, which pulls the shape down. "
            "Split the asset type by duty, site or make."
        )


class OriginalPartsLastLonger(ModelWarning):
    ask_for_dates: bool

    def phrase(self) -> str:
        return "the curve describes only assets that have failed before"

    def sentence(self) -> str:
        dates = (
            " If some assets joined or left while the log ran, give their `in_service_at` and "
            "`retired_at`."
        )
        return (
            "Parts that were already in place when the log began fail far less often than the "
            "Weibull predicts, so it describes only assets that have failed before. The mean life "
            f"shown is all operating hours over all failures.{dates * self.ask_for_dates}"
        )


class OriginalPartsFailSooner(ModelWarning):
    def phrase(self) -> str:
        return "the original parts fail sooner than the curve says"

    def sentence(self) -> str:
        return (
            "Parts that were already in place when the log began fail far more often than the "
            "Weibull predicts. Their replacements may be of another kind."
        )


class LivesTooAlike(ModelWarning):
    def phrase(self) -> str:
        return "the lives are suspiciously alike"

    def sentence(self) -> str:
        return (
            "The lives are almost all alike, as when scheduled work is logged as failures. Check "
            "the `kind` of those events."
        )


class PoorFit(ModelWarning):
    def phrase(self) -> str:
        return "one Weibull fits poorly"

    def sentence(self) -> str:
        return (
            "One Weibull curve does not describe these lives well. They may mix failure modes, "
            "or repeat visits with new faults. Splitting the component may help."
        )


class EarlyFailures(ModelWarning):
    model: ModelFacts

    def phrase(self) -> None:
        return None

    def sentence(self) -> str:
        return (
            f"Look at the repair and the spare: {self._count}. Replacing parts sooner does not "
            "prevent these. Check how the part is fitted, and how spares are bought and stored."
        )

    @property
    def _count(self) -> str:
        within = age(self.model, _EARLY_MEAN_LIVES * self.model.early_mean_hours)
        early = counted(self.model.early_failures, "new part")
        return f"{early} failed early, as a rule within {within} of being fitted"

    @property
    def _origins(self) -> str:
        model = self.model
        return (
            f"That followed {n.count(model.early_after_repair)} of "
            f"{counted(model.lives_after_repair, 'breakdown repair')}, and "
            f"{n.count(model.early_after_pm)} of {counted(model.lives_after_pm, 'planned change')}."
        )


class EarlyFailuresAfterRepairs(EarlyFailures):
    def sentence(self) -> str:
        return (
            f"Look at how breakdowns are repaired: {self._count}. {self._origins} So the spare is "
            "not the likely cause. Check whether repairs are hurried or leave the cause in place."
        )


class EarlyFailuresOfSpares(EarlyFailures):
    def sentence(self) -> str:
        return (
            f"Look at the spare and how it is fitted: {self._count}. {self._origins} So hurried "
            "repairs are not the only cause. Check the supplier, the storage and the method."
        )


class FewVeryShortLives(ModelWarning):
    model: ModelFacts

    def phrase(self) -> None:
        return None

    def sentence(self) -> str:
        return (
            f"{counted(self.model.early_failures, 'failure')} came far too early to be wear-out. "
            "Check for a fault that was logged twice, a poor repair or a poor spare."
        )


class AssumedShapeUnused(ModelWarning):
    limits: tuple[float, float] | None
    """The range that the shape lies outside, if that is why."""

    def phrase(self) -> str:
        return "the assumed shape could not be used"

    def sentence(self) -> str:
        why = "no failure has a known age. Give each asset's `in_service_at`"
        if self.limits:
            why = f"it is not between {n.listed([n.figure(limit) for limit in self.limits])}"
        return f"`assumed_shape` is not used, because {why}."


class AssumedShapeRuledOut(ModelWarning):
    shape: float
    nearest_bound: float
    wear_out_withdrawn: bool

    def phrase(self) -> str:
        return "the data contradict the assumed shape"

    def sentence(self) -> str:
        side = "above" if self.shape < self.nearest_bound else "below"
        return (
            f"The failures put the shape {side} {n.amount(self.nearest_bound)}, not at "
            f"{n.amount(self.shape)}. Clear `assumed_shape`."
            + " Until then no wear-out is taken from it."
            * self.wear_out_withdrawn
        )


class PriorContradicted(ModelWarning):
    model: ModelFacts

    def phrase(self) -> str:
        return "the field data contradict the prior"

    def sentence(self) -> str:
        return (
            f"The log has {record_of(self.model)}, which a mean life of "
            f"{age(self.model, self.model.prior_mean_life_hours)} makes very unlikely. "
            "Check the parts list or the estimates."
        )


class EngineFoundNoFit(ModelWarning):
    engine: str

    def phrase(self) -> str:
        return f"{self.engine} found no fit"

    def sentence(self) -> str:
        return (
            f"{self.engine} did not find the maximum of the likelihood, "
            "so Wearline's own estimate is shown."
        )


class BadAssetsHideWearOut(Finding):
    names: str
    shape_without: float

    def sentence(self) -> str:
        return (
            f"Without {self.names} the shape is {n.amount(self.shape_without)}, so unlike assets "
            "may hide wear-out."
        )


class RepairsMayNotRenew(Finding):
    def sentence(self) -> str:
        return (
            "Failures are becoming more frequent. If repairs do not renew it, set `repair` to "
            "`minimal`, and an overhaul may then prove to pay."
        )


class IntervalRestsOnWrongPrior(Finding):
    model: ModelFacts

    def sentence(self) -> str:
        return (
            f"The log has {record_of(self.model)}, which contradicts the prior, so this interval "
            "may be far out."
        )
