"""The page's sections, in order. One with nothing to show gives None, and is left out."""

from collections.abc import Callable
from dataclasses import dataclass

from wearline.transforms.report.blocks import ReportSection
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.sections.components import components
from wearline.transforms.report.sections.data import data
from wearline.transforms.report.sections.decisions import decisions
from wearline.transforms.report.sections.downtime import downtime
from wearline.transforms.report.sections.history import history
from wearline.transforms.report.sections.losses import losses
from wearline.transforms.report.sections.outlook import outlook, trust
from wearline.transforms.report.sections.plan import plan
from wearline.transforms.report.sections.repairs import repairs
from wearline.transforms.report.sections.repeats import repeats
from wearline.transforms.report.sections.trends import trends
from wearline.transforms.report.sections.work import work
from wearline.transforms.report.sections.worst import worst

_EVERY_FILTER = frozenset({"site", "type", "asset", "period"})
_TYPE_ONLY = frozenset({"type"})


@dataclass(frozen=True)
class SectionEntry:
    menu: str
    make: Callable[[Facts], ReportSection | None]
    filters: frozenset[str] = frozenset()
    """The parts of a scope that its sentences and charts heed. Tables speak for themselves."""
    anchors: tuple[str, ...] = ()
    """Its tables that other sections link to."""


SECTIONS = {
    "losses": SectionEntry("Losses", losses, _EVERY_FILTER),
    "worst": SectionEntry("Bad actors", worst, _EVERY_FILTER, ("open-outages",)),
    "repeats": SectionEntry("Repeats", repeats, _TYPE_ONLY),
    "work": SectionEntry("Planned work", work, _EVERY_FILTER - {"asset"}, ("logged-pm",)),
    "history": SectionEntry("History", history, _EVERY_FILTER),
    "trends": SectionEntry("Trends", trends, _EVERY_FILTER),
    "downtime": SectionEntry("Stops", downtime, _EVERY_FILTER),
    "plan": SectionEntry("PM plan", plan, _TYPE_ONLY, ("changes", "schedule", "own-policies")),
    "decisions": SectionEntry("Decided", decisions, _TYPE_ONLY),
    "repairs": SectionEntry("Repair times", repairs, _TYPE_ONLY),
    "outlook": SectionEntry("Forecast", outlook, _TYPE_ONLY),
    "trust": SectionEntry("Trust", trust),
    "components": SectionEntry("Components", components, _TYPE_ONLY),
    "data": SectionEntry(
        "Data", data, anchors=("quarantine", "readings", "inferences", "drift", "gaps", "texts")
    ),
}
