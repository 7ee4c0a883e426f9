"""The `[observation]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class ObservationSettings(Section):
    """Which time counts, and which failures end a life."""

    open_limit_days: float = Field(default=30, gt=0)
    """An outage that still has no end after this many days is given an unknown duration."""
    silent_after_days: float = Field(default=14, gt=0)
    """A scheduled run stops counting time for a source whose newest record is older than this."""
    calendar: str | None = None
    """The calendar, from the calendars register, of every asset that does not name its own."""
    infer_log_span: bool = True
    """Leave out a few stray rows that come long before or long after the rest of a log, and the
    empty time between."""
    infer_silences: bool = True
    """Count no age through a long stretch in which a whole log has no event, as in a shutdown."""
    infer_service_dates: bool = True
    """Work out from long silences when assets with no service dates arrived and left."""
    infer_seasons: bool = True
    """Where assets with no calendar never fail in one part of the year, count no age then."""
    follow_up_days: float | None = Field(default=None, ge=0)
    """A failure within this many days of the last one on the same part is a follow-up order for
    the same fault. 0 joins none. By default it is worked out for each component."""
    infer_inspections: bool = True
    """Notice failures that are logged only at the next inspection, or only by date, and allow for
    their having come earlier."""
    infer_routine_work: bool = True
    """Where PM orders do not say what was done, judge from the failures whether they renew the
    part. With `false`, they do."""
    infer_unlogged_pm: bool = True
    """Where the register states a PM that the log does not hold, work out the ages that it leaves.
    With `false`, such a PM is kept and not judged."""
    split_positions: bool = True
    """Give each position that the orders name, such as left and right, a life of its own."""
    split_bad_assets: bool = True
    """Fit a component's life without the assets on which it fails far more often than on the
    rest."""
