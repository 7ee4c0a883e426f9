"""The page's sections, in order. One with nothing to show gives None, and is left out."""

from collections.abc import Callable

from wearline.transforms.report.blocks import Section
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.sections.components import components
from wearline.transforms.report.sections.data import data
from wearline.transforms.report.sections.downtime import downtime
from wearline.transforms.report.sections.outlook import outlook, trust
from wearline.transforms.report.sections.plan import plan
from wearline.transforms.report.sections.repairs import repairs
from wearline.transforms.report.sections.trends import trends
from wearline.transforms.report.sections.worst import worst

SECTIONS: tuple[Callable[[Facts], Section | None], ...] = (
    trends,
    worst,
    downtime,
    plan,
    repairs,
    outlook,
    trust,
    components,
    data,
)
