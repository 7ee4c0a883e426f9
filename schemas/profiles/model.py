"""The shape of an export profile."""

from functools import cache

from pydantic import Field

from wearline.schemas.profiles import load_data, profile_names
from wearline.schemas.settings.base import Section
from wearline.schemas.settings.source import ColumnRule, DurationUnit, Texts


class RowRule(Section):
    """Picks the rows in which every column of `when` holds one of its values."""

    when: dict[str, Texts]
    reason: str = ""
    invert: bool = False
    """Pick the other rows."""
    planned_only: bool = False
    """Pick no corrective row."""


class Profile(Section):
    """How to read one system's export. Columns that a file lacks are passed over."""

    name: str
    title: str
    signature: list[Texts]
    """A file is this export if it has a header from each of these lists."""
    aliases: dict[str, Texts] = Field(default={})
    """Other spellings of the headers used below."""
    other_labels: dict[str, Texts] = Field(default={})
    """More spellings: technical names and other languages. They count only with inference on."""
    columns: dict[str, ColumnRule]
    planned_start: ColumnRule | None = None
    """The start of planned work, which is raised long before the asset stops."""
    reported_late: bool = False
    """Work may be entered after it began; it then starts at `repair_started_at`."""
    may_span_paperwork: bool = False
    """Its start and end may be those of the order, and not of a stop."""
    named_after: Texts = Field(default=[])
    """Columns whose own "Description" follows them; it is not the row's."""
    kinds: dict[str, Texts] = Field(default={})
    ignore: list[RowRule] = Field(default=[])
    not_open: list[RowRule] = Field(default=[])
    """Rows in which a blank end means "not recorded", not "still down"."""
    no_stop: list[RowRule] = Field(default=[])
    """Rows that do not show that the asset stopped, whatever their dates: downtime is unknown."""
    duration_unit: DurationUnit | None = None
    duration_unit_column: str | None = None
    zero_duration_is_blank: bool = False
    alarm_feed: bool = False
    timezone_label: str | None = None
    """Label of the preamble line that names the time zone."""
    interval_label: str | None = None
    """Label of the preamble line that gives the period exported, as `from - to`."""


@cache
def load_profiles(with_other_labels: bool = False) -> dict[str, Profile]:
    """Every built-in profile, in the order in which they are tried."""
    profiles = {
        name: Profile(name=name, **load_data(f"exports/{name}")) for name in profile_names()
    }
    return {name: _widened(p) for name, p in profiles.items()} if with_other_labels else profiles


def _widened(profile: Profile) -> Profile:
    aliases = {
        header: [*profile.aliases.get(header, []), *profile.other_labels.get(header, [])]
        for header in profile.aliases | profile.other_labels
    }
    return profile.model_copy(update={"aliases": aliases})
