"""The page's sections, in order. One with nothing to show gives None, and is left out."""

from collections.abc import Callable

from transforms.report.blocks import Section
from transforms.report.facts import Facts
from transforms.report.sections.components import components
from transforms.report.sections.data import data
from transforms.report.sections.downtime import downtime
from transforms.report.sections.outlook import outlook, trust
from transforms.report.sections.plan import plan
from transforms.report.sections.repairs import repairs
from transforms.report.sections.trends import trends
from transforms.report.sections.worst import worst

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
