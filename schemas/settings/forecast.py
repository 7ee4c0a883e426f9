"""The `[forecast]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section

LONGEST_HORIZON_DAYS = 3650
MOST_CUTOFFS = 100


class ForecastSettings(Section):
    """How failures are forecast, and how the forecasts are tested on the past."""

    pm_goes_on: bool = True
    """Forecast as if each component goes on getting PM as often as the log shows. With `false`,
    parts that wear out are forecast as if run to failure. The backtest always assumes `true`."""
    backtest_cutoffs: int = Field(default=8, ge=0, le=MOST_CUTOFFS)
    """The most past dates at which a run refits and scores its forecasts; 0 turns that off."""
    backtest_horizon_days: int | None = Field(default=None, ge=1, le=LONGEST_HORIZON_DAYS)
    """Length of each period scored. By default the longest of 90, 30, 14 and 7 days that the log
    has room for four times."""
    backtest_events: int = Field(default=10_000, ge=1)
    """In a larger log, a run tests a sample of assets with about this many events in all.
    `wearline backtest` always tests them all."""
