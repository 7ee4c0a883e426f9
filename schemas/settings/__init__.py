"""The settings of `wearline.toml`, one module a section."""

from datetime import date, datetime

from pydantic import field_validator

from wearline.schemas.settings.base import Section, TimeZoneName
from wearline.schemas.settings.cluster import ClusterSettings
from wearline.schemas.settings.decisions import DecisionSettings
from wearline.schemas.settings.forecast import ForecastSettings
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.life import LifeSettings
from wearline.schemas.settings.modes import ModeSettings
from wearline.schemas.settings.mttr import MttrSettings
from wearline.schemas.settings.notify import NotifySettings
from wearline.schemas.settings.observation import ObservationSettings
from wearline.schemas.settings.pm import PmSettings
from wearline.schemas.settings.report import ReportSettings
from wearline.schemas.settings.returns import ReturnSettings, Scenario
from wearline.schemas.settings.run import HistorySettings, RunSettings
from wearline.schemas.settings.serve import ServeSettings
from wearline.schemas.settings.source import Source
from wearline.schemas.settings.text import TextSettings


class Settings(Section):
    """The whole project."""

    timezone: TimeZoneName = "UTC"
    """Time zone of times without an offset, and of calendar months."""
    observed_from: datetime | date | None = None
    """When the logs began, if before their first events. A source can state its own."""

    source: tuple[Source, ...] = ()
    intake: IntakeSettings = IntakeSettings()
    observation: ObservationSettings = ObservationSettings()
    text: TextSettings = TextSettings()
    modes: ModeSettings = ModeSettings()
    life: LifeSettings = LifeSettings()
    forecast: ForecastSettings = ForecastSettings()
    pm: PmSettings = PmSettings()
    mttr: MttrSettings = MttrSettings()
    returns: ReturnSettings = ReturnSettings()
    scenario: tuple[Scenario, ...] = ()
    decisions: DecisionSettings = DecisionSettings()
    report: ReportSettings = ReportSettings()
    run: RunSettings = RunSettings()
    history: HistorySettings = HistorySettings()
    serve: ServeSettings = ServeSettings()
    notify: NotifySettings = NotifySettings()
    cluster: ClusterSettings = ClusterSettings()

    @field_validator("source")
    @classmethod
    def _names_differ(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        names = [source.name for source in sources]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f'two sources are named "{name}"; give each its own name')
        return sources
