"""What was inferred about the assets and their lives, each beside the cell that overrules it."""

from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter

from wearline.schemas.registers import registers
from wearline.workbench.filters import every_word_in, page_of
from wearline.workbench.form_pages import Visit, add_form_page

router = APIRouter()


@dataclass(frozen=True)
class Overrule:
    register: str
    column: str
    label: str
    hint: str = ""
    choices: tuple[tuple[str, str], ...] = ()

    def key(self, row: dict[str, Any]) -> dict[str, str]:
        return {name: row.get(name) or "" for name in registers()[self.register].keys}


_ARRIVED = Overrule("assets", "in_service_at", "In service from", "YYYY-MM-DD")
_RETIRED = Overrule("assets", "retired_at", "Retired on", "YYYY-MM-DD")
_IN_USE = Overrule(
    "assets", "status", "Is it in use?", choices=(("", "Not stated"), ("in use", "Yes"))
)
_FOLLOW_UP = Overrule("components", "follow_up_days", "Same fault within (days)", "0 for never")
_HIDDEN = Overrule(
    "components", "inspection_interval_days", "Inspected every (days)", "0: seen at once"
)
_RESTORES = Overrule("components", "improvement_factor", "Share of age that a PM removes", "0 to 1")
_OVERRULES = {
    "asset_arrived": (_ARRIVED,),
    "asset_left": (_RETIRED, _IN_USE),
    "retirement_dated": (_RETIRED,),
    "asset_never_seen": (_IN_USE,),
    "follow_ups_joined": (_FOLLOW_UP,),
    "poor_repairs": (_FOLLOW_UP,),
    "found_at_inspections": (_HIDDEN,),
    "found_on_a_cycle": (_HIDDEN,),
    "dated_by_day": (_HIDDEN,),
    "work_renews_nothing": (_RESTORES,),
    "pm_has_no_effect": (_RESTORES,),
}
# These are about a whole log, so a setting overrules them: its key, and the question to ask.
_SWITCHES = {
    "log_span_cut": ("observation.infer_log_span", "Leave out stray rows far from the rest?"),
    "silence_left_out": ("observation.infer_silences", "Take long silences as shutdowns?"),
    "season_found": ("observation.infer_seasons", "Work out idle seasons from the log?"),
    "positions_kept_apart": ("observation.split_positions", "Give each position its own life?"),
    "unlogged_pm_assumed": ("observation.infer_unlogged_pm", "Count PMs that the log lacks?"),
}


def _assumptions(visit: Visit) -> dict[str, Any]:
    matches, words = every_word_in("message", visit.words)
    with visit.desk.results() as results:
        # Those about a whole log or type move the figures most.
        inferences = results.rows(
            f"""
            select *, count(*) over () as total from lifetime_inferences where {matches}
            order by component is not null, asset_id is not null, inference, message
            {page_of(visit.start)}
            """,
            words,
        )
    # The cells of assets stay in sight under Asset details; these have no other page.
    answered = [
        (row, overrule)
        for overrule in (_FOLLOW_UP, _HIDDEN, _RESTORES)
        for row in visit.form.rows(overrule.register)
        if row.get(overrule.column)
    ]
    return {
        "inferences": inferences,
        "overrules": _OVERRULES,
        "switches": _SWITCHES,
        "answered": answered,
        "switched_off": [s for s in _SWITCHES.values() if visit.form.is_switched_off(s[0])],
    }


add_form_page(router, "assumptions", _assumptions)
