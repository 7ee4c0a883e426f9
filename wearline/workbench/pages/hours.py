"""When the assets are meant to run."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter

from wearline.flows.editing.registers import RowEdit
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()
_SETTING = "observation.calendar"
_THE_NEW_ONE = "*"
_FIRST_NAME = "working hours"


def _hours(visit: Visit) -> dict[str, Any]:
    spans, usual = visit.form.rows("calendars"), visit.form.setting(_SETTING)
    names = sorted({span.get("calendar", "") for span in spans})
    if visit.posted.get(_SETTING) == _THE_NEW_ONE or not (spans or visit.posted or usual.was):
        usual = replace(usual, text=_THE_NEW_ONE)
    choices = [("", "None: they run day and night"), *zip(names, names, strict=True)]
    return {
        "spans": spans,
        "names": names,
        "usual": usual,
        "usual_name": usual.was or _FIRST_NAME,
        "usual_choices": [*choices, (_THE_NEW_ONE, "The one that I add above")],
    }


def _keep_setting_true(visit: Visit) -> dict[str, list[RowEdit]]:
    """The setting must name a calendar that will be there once the form is saved."""
    form = visit.form
    usual, name = form.setting(_SETTING), form.cell("calendars", {}, "calendar")
    added = name.text
    if not added and any(edit.cells for edit in form.edits("calendars")):
        form.retype(name, added := usual.was or _FIRST_NAME)
    removed = [edit.key for edit in form.edits("calendars") if edit.remove]
    names = [span.get("calendar", "") for span in form.rows("calendars") if span not in removed]
    if usual.text == _THE_NEW_ONE:
        form.retype(usual, added or usual.was)
    elif removed and usual.text.casefold() not in map(str.casefold, [*names, added]):
        form.retype(usual, "")
    return {}


add_form_page(router, "hours", _hours, _keep_setting_true)
