"""The run's notes about life models. `groups` names them, the most important first."""

from typing import ClassVar, Literal

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding


class LifeNote(Finding):
    topic: ClassVar[str] = "life models"


class LifeRemark(LifeNote):
    severity: ClassVar[Literal["info", "warning"]] = "info"


class LifeModelsHaveWarnings(LifeNote):
    groups: list[str]
    first_warning: str

    def sentence(self) -> str:
        first, *others = self.groups
        text = f"Check the life model of {first}. {self.first_warning}"
        if not others:
            return text
        return (
            f"{text} There is also a warning on {count_of(len(others), 'other model')}: "
            f"{some_of(others, 3)}. See `warning` in `life_models`."
        )


class NewPartsFailEarly(LifeNote):
    groups: list[str]

    def sentence(self) -> str:
        return (
            f"Some new parts fail soon after they are fitted: {some_of(self.groups)}. That points "
            "at the repair or the spare. PM does not prevent those failures; `warning` in "
            "`life_models` says what to check."
        )


class ServiceDatesMissing(LifeNote):
    asset_types: list[str]

    def sentence(self) -> str:
        return (
            f"The log starts late or stops early for assets of type {some_of(self.asset_types)}. "
            "That time counts as running without failure, so mean lives, MTBF and availability "
            "may be far too high. Give `in_service_at` and `retired_at` in the assets register."
        )


class TooFewKnownAges(LifeRemark):
    groups: list[str]

    def sentence(self) -> str:
        return (
            f"No shape can be fitted for {some_of(self.groups)}, because too few failures have a "
            "known age. Give `in_service_at` in the assets register, and set `observed_from` if "
            "the logs began before their first event."
        )


class FactorChangesLife(LifeRemark):
    factor: str
    groups: list[str]

    def sentence(self) -> str:
        return (
            f"The {self.factor} changes the life of {some_of(self.groups)} (see `life_effects`). "
            "Give those assets separate types to plan them apart."
        )


class CurvesLeftOut(LifeRemark):
    faults: list[str]

    def sentence(self) -> str:
        return (
            f"A library failed on {len(self.faults)} of the curves and side fits, which are left "
            f"out ({self.faults[0]}). The life models do not depend on them."
        )


class CrossCheckNotPassed(Finding):
    topic: ClassVar[str] = "engine agreement"
    engine: str
    failed: bool
    groups: list[str]

    def sentence(self) -> str:
        verb = "failed" if self.failed else "disagrees with Wearline's own fit"
        return (
            f"As a cross-check, {self.engine} {verb} on {some_of(self.groups)}. "
            "See `engine_agreement` before acting on that model."
        )
