"""How a source's latest delivery differs from its earlier ones."""

from collections.abc import Callable
from dataclasses import dataclass

from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding

DRIFT_TOPIC = "drift"


@dataclass(frozen=True)
class Drift:
    """A row of `delivery_drift`."""

    file: str
    source: str
    measure: str
    field: str | None
    value: float
    past_value: float


class RowsPerDayChanged(Finding):
    topic = DRIFT_TOPIC
    drift: Drift

    def sentence(self) -> str:
        drift = self.drift
        doubt = "leaves rows out" if drift.value < drift.past_value else "now takes in other work"
        return (
            f"{drift.file} has about {numbers.estimate(drift.value)} rows a day, and earlier "
            f'deliveries of "{drift.source}" had {numbers.estimate(drift.past_value)}. Check '
            f"whether the export {doubt}."
        )


class BlankShareChanged(Finding):
    topic = DRIFT_TOPIC
    drift: Drift

    def sentence(self) -> str:
        drift = self.drift
        return (
            f"In {drift.file}, {drift.field} is blank in {numbers.percent(drift.value)} of the new "
            f'rows. In earlier deliveries of "{drift.source}" it was '
            f"{numbers.percent(drift.past_value)}. Check whether a column was renamed or dropped."
        )


class ManyNewAssets(Finding):
    topic = DRIFT_TOPIC
    drift: Drift

    def sentence(self) -> str:
        drift = self.drift
        return (
            f"{numbers.percent(drift.value)} of the assets in {drift.file} are new to "
            f'"{drift.source}". If the assets were renumbered, each one now has its history under '
            "two names."
        )


def drift_finding(drift: Drift) -> Finding:
    findings: dict[str, Callable[[Drift], Finding]] = {
        "rows_per_day": RowsPerDayChanged,
        "blank_share": BlankShareChanged,
        "new_asset_share": ManyNewAssets,
    }
    return findings[drift.measure](drift)
