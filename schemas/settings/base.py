"""What all sections of `wearline.toml` share."""

from difflib import get_close_matches
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, ConfigDict


class Section(BaseModel):
    """Frozen settings that refuse unknown keys. Each field's docstring is its manual entry."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _known_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        close = get_close_matches(name, available_timezones(), n=1, cutoff=0.5)
        example = close[0] if close else "Europe/London"
        raise ValueError(f'"{name}" is not a time zone; use a name such as "{example}"') from None
    return name


TimeZoneName = Annotated[str, AfterValidator(_known_time_zone)]
