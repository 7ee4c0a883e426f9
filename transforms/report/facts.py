"""All that a page is built from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from wearline.schemas.settings.report import ReportSettings
from wearline.schemas.terms import DEFAULT_ASSET_TYPE
from wearline.transforms.messages.numbers import Money
from wearline.transforms.report.blocks import Column, Row


@dataclass(frozen=True)
class Facts:
    """`rows` holds the result of each query in flows/steps/report_page.sql, by its name."""

    rows: Mapping[str, Sequence[Row]]
    settings: ReportSettings
    as_of: datetime
    run_id: int
    version: str

    def __getitem__(self, name: str) -> Sequence[Row]:
        return self.rows[name]

    @property
    def money(self) -> Money:
        return Money(self.settings.currency)

    def period(self, name: str) -> Row | None:
        return next((row for row in self["fleet"] if row["period"] == name), None)

    @property
    def headline_period(self) -> Row | None:
        return next((row for row in self["fleet"] if row["is_headline"]), None)

    def gap_share(self, gap: str) -> float:
        """The share of the data that lacks an input, by its name in `data_gaps`."""
        return next((row["affected_share"] for row in self["gaps"] if row["gap"] == gap), 0.0)

    @cached_property
    def _panel_ids(self) -> dict[tuple[str, str], str]:
        return {
            (row["asset_type"], row["component"]): f"component-{number}"
            for number, row in enumerate(self["panels"], start=1)
        }

    def panel_of(self, row: Row) -> str:
        """The id of the panel on a row's component, or blank if it has none."""
        return self._panel_ids.get((row["asset_type"], row["component"]), "")

    @property
    def type_columns(self) -> list[Column]:
        """No column where the fleet has no types to tell apart."""
        names = [row["name"] for row in self["asset_types"]]
        return [] if names == [DEFAULT_ASSET_TYPE] else [Column("asset_type", "Asset type")]

    @property
    def component_columns(self) -> list[Column]:
        return [Column("component", "Component", link=self.panel_of), *self.type_columns]
