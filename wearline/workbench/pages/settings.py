"""The few settings that only the plant can know."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from fastapi import APIRouter

from wearline.flows.editing.settings import default_of
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()


@cache
def _zone_names() -> list[str]:
    return sorted(available_timezones())


def _settings(_: Visit) -> dict[str, Any]:
    return {"default_of": default_of, "zones": _zone_names()}


add_form_page(router, "settings", _settings)
