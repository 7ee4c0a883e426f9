"""The marts as a page sees them: each query runs once, when a section first asks for it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

import pyarrow as pa

from wearline.schemas.settings import Settings
from wearline.schemas.terms import DEFAULT_ASSET_TYPE
from wearline.transforms.messages.numbers import Money
from wearline.transforms.messages.report import ReportPartLeftOut
from wearline.transforms.report.blocks import Column
from wearline.transforms.report.fleet import Choices, Gap, LatestRun, PanelKey, Period
from wearline.transforms.report.rows import Row, Scope

R = TypeVar("R", bound=Row)
T = TypeVar("T")


@dataclass
class Facts:
    """`facts[RowType]` gives the rows of that type's query, narrowed to the scope."""

    fetch: Callable[[str, Mapping[str, Any]], pa.Table]
    settings: Settings
    scope: Scope = field(default_factory=Scope)
    is_live: bool = False
    """A server filters the page, so it needs no figures for other filters than its own."""
    left_out: list[ReportPartLeftOut] = field(default_factory=list)
    _rows: dict[type, list[Any]] = field(default_factory=dict)

    def __getitem__(self, row_type: type[R]) -> list[R]:
        if row_type not in self._rows:
            self._rows[row_type] = self.rows(row_type)
        return self._rows[row_type]

    def one(self, row_type: type[R]) -> R:
        return self[row_type][0]

    def rows(self, row_type: type[R], **parameters: Any) -> list[R]:
        """For a query with parameters of its own. The rows are not kept."""
        found = self.arrow(row_type, **parameters)
        columns = (found[column.name].to_pylist() for column in fields(row_type))  # type: ignore[arg-type]
        return [row_type(*values) for values in zip(*columns, strict=True)]

    def arrow(self, row_type: type[Row], **parameters: Any) -> pa.Table:
        report = self.settings.report
        sql = row_type.query(self.scope)
        # Binding a parameter costs more than the rest of a small query.
        constants = {"rows": report.table_rows, "components": report.components}
        for name, constant in (constants | {"is_live": self.is_live}).items():
            sql = sql.replace(f"${name}", str(constant))
        values = self.scope.parameters() | parameters
        return self.fetch(sql, {name: values[name] for name in re.findall(r"\$(\w+)", sql)})

    def attempt(self, part: str, make: Callable[..., T], *arguments: Any) -> T | None:
        """What `make` gives. If it fails, None, and the rest of the report goes on without it."""
        try:
            return make(*arguments)
        except Exception as error:
            self.left_out.append(ReportPartLeftOut(part, f"{type(error).__name__}: {error}"))
            return None

    def each(self, *makers: Callable[["Facts"], T]) -> list[T | None]:
        """The blocks of a section. Each maker's name is what a reader is told if it fails."""
        return [self.attempt(m.__name__.strip("_").replace("_", " "), m, self) for m in makers]

    @property
    def money(self) -> Money:
        return Money(self.settings.report.currency)

    @property
    def min_failures(self) -> int:
        return self.settings.life.min_failures

    @property
    def as_of(self) -> datetime:
        return self.one(LatestRun).as_of.astimezone(ZoneInfo(self.settings.timezone))

    def period(self, name: str) -> Period | None:
        return next((row for row in self[Period] if row.period == name), None)

    @property
    def headline_period(self) -> Period | None:
        return next((row for row in self[Period] if row.is_headline), None)

    def gap_share(self, gap: str) -> float:
        """The share of the data that lacks an input, by its name in `data_gaps`."""
        return next((row.affected_share for row in self[Gap] if row.gap == gap), 0.0)

    @cached_property
    def _panel_ids(self) -> dict[tuple[str, str], str]:
        return {
            (row.asset_type, row.component): f"component-{number}"
            for number, row in enumerate(self[PanelKey], start=1)
        }

    def panel_of(self, row: Any) -> str:
        """The id of the panel on a row's component, or blank if it has none."""
        return self._panel_ids.get((row.asset_type, row.component), "")

    @property
    def type_columns(self) -> list[Column]:
        """No column where the fleet has no types to tell apart."""
        names = self.one(Choices).asset_types
        return [] if names == [DEFAULT_ASSET_TYPE] else [Column("asset_type", "Asset type")]

    @property
    def component_columns(self) -> list[Column]:
        return [Column("component", "Component", link=self.panel_of), *self.type_columns]

    @property
    def asset_columns(self) -> list[Column]:
        return [Column("asset_id", "Asset"), *self.type_columns, Column("site", "Site")]
