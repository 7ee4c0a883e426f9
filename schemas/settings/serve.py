"""The `[serve]` section."""

from datetime import datetime
from urllib.parse import urlsplit

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from wearline.schemas.settings.base import Section, TimeZoneName
from wearline.schemas.settings.database import VariableName

_CRON_HINT = 'give minute, hour, day, month and weekday, such as "0 2 * * *" for 02:00 daily'


class ServeSettings(Section):
    """Unattended runs."""

    cron: str = "0 2 * * *"
    """When the nightly run starts: minute, hour, day, month and weekday. `wearline status` expects
    a good run this often, also where plain cron starts it. An empty string means no schedule."""
    timezone: TimeZoneName | None = None
    """Time zone of `cron`. Left out, it is the project's."""
    on_arrival: bool = True
    """Whether a new or changed log, register, SQL model or settings file starts a run."""
    settle_seconds: float = Field(default=5.0, ge=1, le=3600)
    """How long files must stay unchanged before they start a run. Raise it for slow transfers."""
    port: int | None = Field(default=None, ge=1, le=65535)
    """Loopback port of the Prefect server and its UI. Left out, it is 4200, or any free port if
    that one is busy. Read when `wearline serve` starts."""
    work_pool: str | None = Field(default=None, min_length=1)
    """An existing work pool on the server at `PREFECT_API_URL`, whose workers do the runs. Left
    out, `wearline serve` does them itself. Read when `wearline serve` starts."""
    # Such addresses often hold a token, so it stays out of the settings that each run records.
    webhook_url: str | None = Field(default=None, exclude=True, repr=False)
    """An address that gets a JSON POST for a failed run, a refused file, a silent source and a
    changed recommendation. Left out, nothing is sent."""
    webhook_url_env: VariableName | None = None
    """The name of an environment variable that holds that address. Use it if the address holds a
    token."""
    overdue_hours: float = Field(default=6.0, gt=0, le=8760)
    """How long after a scheduled time `wearline status` reports that no good run has followed."""

    @field_validator("cron")
    @classmethod
    def _is_a_schedule(cls, cron: str) -> str:
        fields = cron.split()
        if not fields:
            return ""
        if len(fields) != 5:
            raise ValueError(f'"{cron}" does not have five fields; {_CRON_HINT}')
        try:
            next(CronSim(cron, datetime(2000, 1, 1)))
        except (CronSimError, StopIteration) as error:
            fault = str(error).lower() or "it never comes round"
            raise ValueError(f'"{cron}" is not a schedule ({fault}); {_CRON_HINT}') from None
        return " ".join(fields)

    @field_validator("webhook_url")
    @classmethod
    def _is_a_web_address(cls, url: str | None) -> str | None:
        if url is not None:
            parts = urlsplit(url)
            if parts.scheme not in ("http", "https") or not parts.hostname:
                raise ValueError('give a whole address that starts with "https://" or "http://"')
        return url
