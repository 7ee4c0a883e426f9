"""The figures of a whole log or of one asset, in a sentence."""

from dataclasses import dataclass

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital


@dataclass(frozen=True)
class LogTotals:
    assets: int
    events: int
    quarantined: int
    failures: int
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None

    def sentences(self) -> list[str]:
        size = (
            f"The logs hold {count_of(self.events, 'event')} and "
            f"{count_of(self.failures, 'failure')} on {count_of(self.assets, 'asset')}."
        )
        if self.quarantined:
            size += f" Wearline set aside {count_of(self.quarantined, 'row')}."
        return [size, kpi_sentence(self.availability, self.mtbf_hours, self.mttr_hours)]


def kpi_sentence(
    availability: float | None, mtbf_hours: float | None, mttr_hours: float | None
) -> str:
    figures = (
        ("availability", availability, n.availability),
        ("the mean time between failures", mtbf_hours, n.hours),
        ("the mean time to repair", mttr_hours, n.logged_hours),
    )
    known = [f"{name} is {show(value)}" for name, value, show in figures if value is not None]
    unknown = [name for name, value, _ in figures if value is None]
    sentences = [f"{capital(n.listed(known))}."] if known else []
    if unknown:
        sentences.append(f"{capital(n.listed(unknown))} {'are' if unknown[1:] else 'is'} unknown.")
    return " ".join(sentences)
