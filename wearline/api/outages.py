"""Lane's outage modes and availability returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import isnan

import pyarrow as pa

from wearline.flows.vocabularies import OwnVocabulary, load_scanner
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.returns import LaneParameters
from wearline.schemas.terms import OUTAGE_MODES
from wearline.transforms.availability.lane import (
    AvailabilityReturn,
    availability_return,
    downtime_by_mode,
    shares_from_counts,
)
from wearline.transforms.outages.classifier import mode_of, read_texts

__all__ = [
    "AvailabilityReturn",
    "Classification",
    "LaneParameters",
    "availability_return",
    "classify_text",
    "classify_texts",
    "downtime_by_mode",
    "lane_shares",
]


@dataclass(frozen=True)
class Classification:
    """An outage's mode and Lane's three facts. A fact is None where the text does not give it."""

    outage_mode: str
    indicated: bool | None
    indication_correct: bool | None
    repaired: bool | None
    evidence: str | None


def classify_text(
    description: str, resolution: str = "", *, vocabulary: str = ""
) -> Classification:
    """Classify one record by its text. `vocabulary` is the TOML text of your own word lists."""
    return _classify([description], [resolution], vocabulary)[0]


def classify_texts(texts: Iterable[str | None], *, vocabulary: str = "") -> list[Classification]:
    """Classify many texts, which is much faster than one at a time. A missing one is `unknown`."""
    if isinstance(texts, str):
        raise UsageError("classify_texts takes a list of texts. For one text, use classify_text.")
    descriptions = list(texts)
    return _classify(descriptions, [None] * len(descriptions), vocabulary)


def lane_shares(counts: Mapping[str, int]) -> dict[str, float | None]:
    """Lane's e, r, c, m and a from the outages in each mode; None where no outage tells."""
    for mode, count in counts.items():
        if mode not in OUTAGE_MODES or count < 0:
            raise UsageError(f"Give a count of 0 or more for any of: {', '.join(OUTAGE_MODES)}.")
    shares = {name: float(share) for name, share in shares_from_counts(counts).items()}
    return {name: None if isnan(share) else share for name, share in shares.items()}


def _classify(
    descriptions: list[str | None], resolutions: list[str | None], vocabulary: str
) -> list[Classification]:
    fields = (pa.array(f, pa.string(), from_pandas=True) for f in (descriptions, resolutions))
    facts = read_texts(
        next(fields), next(fields), load_scanner(OwnVocabulary(vocabulary, "the vocabulary"))
    )
    columns = facts.select(["indicated", "indication_correct", "repaired", "evidence"]).to_pydict()
    return [
        Classification(
            mode_of(indicated, correct, repaired),
            indicated,
            correct if indicated else None,
            repaired,
            evidence,
        )
        for indicated, correct, repaired, evidence in zip(*columns.values(), strict=True)
    ]
