"""The `[returns]` section and the `[[scenario]]` blocks."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from wearline.schemas.settings.base import Section

# The returns that every run prices, each with the kind of action that it is.
ACTION_KINDS = {
    "remove_false_alarms": "technical",
    "remove_wrong_indications": "technical",
    "shorten_reset_wait": "management",
    "shorten_diagnosis": "management",
    "meet_allocated_mttr": "technical",
    "adopt_pm_plan": "management",
}

_SYMBOLS = {
    "rate": "outage_rate_per_hour",
    "e": "indicated_share",
    "r": "right_indication_share",
    "c": "repair_share_if_right",
    "m": "repair_share_if_wrong",
    "a": "repair_share_if_unindicated",
    "j": "downtime_per_uptime",
}
# Lane gives these as rates an hour; we keep their reciprocals.
_RATE_SYMBOLS = {
    "alpha1": "reset_hours",
    "theta2": "cannot_justify_hours",
    "theta3": "false_alarm_hours",
    "mu4": "assisted_repair_hours",
    "theta5": "misled_diagnosis_hours",
    "mu5": "misled_repair_hours",
    "theta6": "manual_diagnosis_hours",
    "mu6": "manual_repair_hours",
}

Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e9)]


class ReturnSettings(Section):
    """How availability returns are priced."""

    reset_wait_cut: float = Field(default=0.5, ge=0, le=1)
    """Share of the wait for a reset that `shorten_reset_wait` takes off."""
    diagnosis_cut: float = Field(default=0.5, ge=0, le=1)
    """Share of the time spent on diagnosis that `shorten_diagnosis` takes off."""
    confidence: float = Field(default=0.95, ge=0.5, le=0.999)
    """Confidence level of the bounds on each return."""


class LaneParameters(Section):
    """One component in Lane's model. Each key may be given by its symbol instead."""

    outage_rate_per_hour: Amount | None = None
    """Outages for each hour of uptime (`rate`)."""
    indicated_share: Share | None = None
    """Share of outages that an indicator announces (`e`): 1 fits one, 0 removes it."""
    right_indication_share: Share | None = None
    """Share of indications that are right (`r`)."""
    repair_share_if_right: Share | None = None
    """Share of right indications that need a repair (`c`)."""
    repair_share_if_wrong: Share | None = None
    """Share of wrong indications that need a repair (`m`)."""
    repair_share_if_unindicated: Share | None = None
    """Share of unannounced outages that need a repair (`a`)."""
    reset_hours: Amount | None = None
    """Mean wait for a reset (1 / `alpha1`)."""
    cannot_justify_hours: Amount | None = None
    """Mean time to find that an unannounced outage had no fault (1 / `theta2`)."""
    false_alarm_hours: Amount | None = None
    """Mean time to find that an alarm was false (1 / `theta3`)."""
    assisted_repair_hours: Amount | None = None
    """Mean downtime of a rightly indicated repair (1 / `mu4`)."""
    misled_diagnosis_hours: Amount | None = None
    """Mean time to find a wrongly indicated fault (1 / `theta5`)."""
    misled_repair_hours: Amount | None = None
    """Mean time to repair it once found (1 / `mu5`)."""
    manual_diagnosis_hours: Amount | None = None
    """Mean time to find an unannounced fault (1 / `theta6`)."""
    manual_repair_hours: Amount | None = None
    """Mean time to repair it once found (1 / `mu6`)."""
    downtime_per_uptime: Amount | None = None
    """The component's whole J (`j`), in place of all the above."""

    @model_validator(mode="before")
    @classmethod
    def _spell_out_symbols(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        spelled: dict[str, Any] = {}
        for key, value in given.items():
            name = _SYMBOLS.get(key) or _RATE_SYMBOLS.get(key) or key
            if name in spelled:
                raise ValueError(f"{name} is given twice, once by its symbol; keep one")
            if key in _RATE_SYMBOLS:
                if not isinstance(value, int | float) or not value > 0:
                    raise ValueError(f"{key} is a rate an hour, so it must be a number above 0")
                value = 1 / value
            spelled[name] = value
        return spelled

    @model_validator(mode="after")
    def _whole_or_parts(self) -> "LaneParameters":
        if self.downtime_per_uptime is not None and len(self.stated()) > 1:
            raise ValueError("give downtime_per_uptime alone, or the parameters that make it up")
        return self

    def stated(self) -> dict[str, float]:
        """The parameters that have a value."""
        return self.model_dump(exclude_none=True)


class Scenario(Section):
    """A change of the user's own to price."""

    name: str = Field(min_length=1)
    """Shown as the `action` of its returns."""
    asset_type: str | None = None
    """The type that it applies to. Default: each type that has the component."""
    component: str | None = None
    """The component that it applies to. Default: all the asset's outages together."""
    kind: Literal["management", "technical"] = "technical"
    """The kind of action."""
    availability: float | None = Field(default=None, gt=0, le=1)
    """The asset's availability before the change. Default: as measured."""
    before: LaneParameters = LaneParameters()
    """The component before the change. What is left out is as measured."""
    after: LaneParameters
    """The component after the change. What is left out stays as before."""

    @field_validator("name")
    @classmethod
    def _own_name(cls, name: str) -> str:
        if name in ACTION_KINDS:
            raise ValueError(f'"{name}" is priced in every run; give the scenario another name')
        return name

    @field_validator("after")
    @classmethod
    def _changes_something(cls, after: LaneParameters) -> LaneParameters:
        if not after.stated():
            raise ValueError("give at least one parameter that the change sets")
        return after
