"""The `[notify]` section."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from wearline.schemas.settings.base import Section
from wearline.schemas.settings.database import VariableName

Subject = Literal["failures", "data", "recommendations"]


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


class NotifySettings(Section):
    """Messages by e-mail, Teams, Slack and other services, sent when something changes."""

    urls_env: Annotated[tuple[VariableName, ...], BeforeValidator(_as_list)] = ()
    """Names of environment variables. Each holds one Apprise address, or several with spaces
    between them."""
    urls: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = Field(
        default=(), exclude=True, repr=False
    )
    """Apprise addresses that hold no password or token, such as that of a mail relay."""
    about: Annotated[tuple[Subject, ...], BeforeValidator(_as_list)] = (
        "failures",
        "data",
        "recommendations",
    )
    """What to send messages about: `failures` of a run; `data` that is refused, missing or
    unusual; `recommendations` that changed."""
    every_run: bool = False
    """Whether to send the summary after every good run, even if nothing changed."""
    remind_days: float | None = Field(default=None, gt=0, le=3650)
    """How often to repeat a problem that lasts. Left out, it is sent once, and once more when it
    is over."""
    max_workbook_mb: float = Field(default=10, ge=0)
    """The largest `kpis.xlsx` to attach to an e-mail. 0 means that it is never attached."""
