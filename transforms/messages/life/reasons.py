"""What each life model rests on."""

from collections.abc import Iterator, Sequence
from math import isnan

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.distributions import EARLY_AND_WEAR_OUT, EXPONENTIAL, LOGNORMAL
from wearline.transforms.life.model_facts import ModelFacts
from wearline.transforms.life.models import PLAUSIBLE_SHAPES
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life.phrases import age, counted, record_of
from wearline.transforms.messages.life.warnings import ModelWarning

# A mean life this many times the longest lifetime seen is called an extrapolation.
FAR_BEYOND = 3
_STEADY = "so a constant failure rate is used"
_FIRST_MODEL = "A parts list or experts' estimates would give a first model."


class ModelReason(Finding):
    model: ModelFacts
    settings: LifeSettings
    warnings: Sequence[ModelWarning]

    def sentence(self) -> str:
        sentences = [self._choice(), *self._asides()]
        if cautions := [phrase for warning in self.warnings if (phrase := warning.phrase())]:
            sentences.append(f"Treat with care: {n.listed(cautions)}.")
        return " ".join(sentences)

    def _choice(self) -> str:
        model = self.model
        if model.basis == "none":
            return self._no_model()
        assumed = f"The shape {n.amount(model.weibull_shape)} is assumed, not measured"
        if model.basis != "field":
            prior, updated = model.prior_mean_life_hours, model.mean_life_hours
            text = f"{model.prior_source} gives a mean life of {age(model, prior)}"
            if model.exposure_hours > 0 or model.failures:
                text += f"; with {record_of(model)} that becomes {age(model, updated)}"
            return f"{text}. {assumed if model.shape_assumed else 'It says nothing of wear-out'}."
        record = record_of(model).capitalize()
        if not model.shape_assumed:
            return f"{record}. {self._course()}"
        origin = "ages at failure" if model.fitted_failures else "failure rate, as no age is known"
        return f"{record}. {assumed}; the scale is from the {origin}."

    def _course(self) -> str:
        model = self.model
        if model.distribution == EXPONENTIAL:
            return self._why_exponential()
        if model.distribution == LOGNORMAL:
            sigma = model.lognormal_sigma, model.lognormal_sigma_lower, model.lognormal_sigma_upper
            course = "rises with age and then levels off"
            return (
                f"The failure rate {course if model.wear_out else 'peaks early and then falls'}. "
                "A lognormal life fits clearly better than a Weibull: half fail by "
                f"{age(model, model.lognormal_median_hours)}, and sigma, the spread of the log of "
                f"the life, is {self._bounded(*sigma)}."
            )
        if model.distribution == EARLY_AND_WEAR_OUT:
            shape = model.wear_out_shape, model.wear_out_shape_lower, model.wear_out_shape_upper
            return (
                f"About {n.percent(model.early_share)} of new parts "
                f"({n.percent(model.early_share_lower)} to {n.percent(model.early_share_upper)}) "
                f"fail early, after {age(model, model.early_mean_hours)} on average. The rest wear "
                f"out, with Weibull shape {self._bounded(*shape)} and scale "
                f"{age(model, model.wear_out_scale_hours)}."
            )
        if model.weibull_shape > 1:
            return f"The failure rate rises with age: {self._shape()}."
        text = f"The failure rate falls with age (early failures): {self._shape()}."
        if model.minimal or any(warning.phrase() for warning in self.warnings):
            return text
        return f"{text} That may point at the repair or the spare, since new parts fail most."

    def _no_model(self) -> str:
        model = self.model
        if model.is_assembly:
            return (
                "This is an assembly, known only as the `parent` of other components. "
                "Their own models describe it."
            )
        if model.failures:
            failures = counted(model.failures, "failure")
            return f"{failures}, but no operating time to count. {_FIRST_MODEL}"
        if isnan(model.mean_life_lower_hours):
            return f"No failure and no operating time on record. {_FIRST_MODEL}"
        least, most = PLAUSIBLE_SHAPES
        shape = " at the assumed shape" if least <= model.assumed_shape <= most else ""
        return (
            f"{record_of(model).capitalize()}: the mean life is above "
            f"{age(model, model.mean_life_lower_hours)}{shape}, with "
            f"{_level(self.settings.one_sided_confidence)} confidence. {_FIRST_MODEL}"
        )

    def _shape(self) -> str:
        model = self.model
        shape = model.weibull_shape, model.weibull_shape_lower, model.weibull_shape_upper
        return f"Weibull shape {self._bounded(*shape)}"

    def _bounded(self, value: float, lower: float, upper: float) -> str:
        span = f"{n.amount(lower)} to {n.amount(upper)}"
        if isnan(lower) and isnan(upper):
            span = "with no bounds"
        elif isnan(lower) or isnan(upper):
            span = f"at most {n.amount(upper)}" if isnan(lower) else f"at least {n.amount(lower)}"
        return f"{n.amount(value)} ({span}, at {_level(self.settings.confidence)} confidence)"

    def _why_exponential(self) -> str:
        model, least = self.model, self.settings.min_failures
        if model.failures < least:
            return f"It takes {least} to judge wear-out, {_STEADY}; its bounds are wide."
        if model.fitted_failures < least:
            text = (
                f"Judging wear-out takes {least} at a known age, against "
                f"{n.amount(model.fitted_failures)} here, {_STEADY}."
            )
            if not model.unknown_age_failures:
                return text
            if model.minimal:
                return (
                    f"{text} A minimal repair does not reset the age: give each asset's "
                    "`in_service_at` in the assets register, or log its last overhaul."
                )
            return f"{text} A log that reaches back to each last renewal would give the ages."
        if isnan(model.weibull_shape):
            return f"No finite Weibull fit exists for these ages, {_STEADY}."
        return f"The data do not show that age matters: {self._shape()}, {_STEADY}."

    def _asides(self) -> Iterator[str]:
        model, unknown = self.model, self.model.unknown_age_failures
        instant = model.failures - model.bad_failures - model.fitted_failures - unknown
        if model.bad_assets_apart:
            left_out = counted(model.bad_failures, "failure")
            yield f"The life leaves out {model.bad_asset_names}, with {left_out}."
        if model.interval_failures:
            yield (
                f"For {counted(model.interval_failures, 'failure')} the age is known only to lie "
                "between two limits, and the fit allows for that."
            )
        if unknown and model.fitted_failures >= self.settings.min_failures:
            yield f"The shape leaves out {counted(unknown, 'failure')} at an unknown age."
        if instant > 1e-9:
            yield (
                f"The rate counts {counted(instant, 'failure')} after no running time; "
                "the shape does not."
            )
        if model.basis == "field" and model.mean_life_hours > FAR_BEYOND * model.longest_hours:
            yield self._extrapolation()
        if model.improvement_basis == "field":
            yield (
                f"The log shows that a PM takes off {n.percent(model.improvement_factor)} of the "
                f"age gained since the last ({n.percent(model.improvement_lower)} to "
                f"{n.percent(model.improvement_upper)})."
            )
        if isinstance(model.prior_remark, str):
            yield model.prior_remark

    def _extrapolation(self) -> str:
        model = self.model
        text = (
            f"No lifetime was followed past {age(model, model.longest_hours)}, "
            "so the mean life is an extrapolation."
        )
        if model.distribution == EXPONENTIAL and 2 * model.free_b10_hours < model.b10_hours:
            text += (
                f" By the Weibull, a tenth would fail by {age(model, model.free_b10_hours)} (B10), "
                f"not {age(model, model.b10_hours)}."
            )
        return text


def _level(confidence: float) -> str:
    return f"{n.figure(100 * confidence, 4)}%"
