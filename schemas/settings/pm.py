"""The `[pm]` section."""

from typing import Literal

from pydantic import Field

from wearline.schemas.settings.base import Section


class PmSettings(Section):
    """How the PM plan is chosen."""

    objective: Literal["cost", "availability"] = "cost"
    """What the plan makes best. A component with unknown downtimes is planned on cost."""
    default_cost_ratio: float = Field(default=5.0, gt=0, le=1e6)
    """Cost of a failure over cost of a PM, where neither register nor log gives both."""
    min_costed_events: int = Field(default=5, ge=1)
    """Failures with a cost, and PMs with a cost, that the log needs before its means are used."""
    min_calls: int = Field(default=5, ge=1)
    """Visits for other reasons that the log needs before `first_call_after` is considered."""
    min_saving_pct: float = Field(default=1.0, ge=0, lt=100)
    """PM must save this much of the cost (or downtime) of running to failure."""
    min_chance_pm_pays: float = Field(default=0.7, gt=0, lt=1)
    """PM is recommended only if it beats running to failure with at least this chance, from 0 to
    1. Raise it to wait for more proof."""
    learn_from_peers: bool = True
    """Where an asset type has many components, let what they show about wear-out count for one
    that has few failures."""
    change_threshold_pct: float = Field(default=2.0, ge=0, lt=100)
    """The last recommendation stands until another is this much better, or it breaks a limit."""
    inspection_change_pct: float = Field(default=20.0, ge=0, lt=100)
    """A provisional inspection interval stands until it is this much shorter than it could be."""
    shortest_interval_hours: float = Field(default=24.0, gt=0)
    """A reliability target that needs PM more often than this is reported as out of reach."""
    due_dates: Literal["floating", "fixed"] = "floating"
    """Count periodic work from when it was last done, or on a calendar fixed by the first PM."""
    visit_window_pct: float = Field(default=10.0, ge=0, le=50)
    """Work is brought forward by up to this much of its interval to join another visit."""
    grace_pct: float = Field(default=10.0, ge=0)
    """A PM this much past its interval still counts as on time. Mandated PM gets no grace."""
    calendar_days: int = Field(default=365, ge=1, le=36500)
    """How far ahead `pm_schedule.ics` goes."""
    max_calendar_entries: int = Field(default=1000, ge=1)
    """Most entries in `pm_schedule.ics`. The CSV file and the mart hold all the work."""
    max_curve_groups: int = Field(default=60, ge=0)
    """Components that get curves in `pm_curves`, those with most to gain first."""
    max_linked_groups: int = Field(default=12, ge=0)
    """Linked groups simulated in a run, those with most failures first."""
    seed: int = Field(default=0, ge=0)
    """Seed of the linked-replacement simulator."""
