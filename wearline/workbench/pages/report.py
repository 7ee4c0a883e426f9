"""The report's own sections, one a page, for the chosen site, type and period."""

from fastapi import APIRouter, HTTPException, Response

from wearline.flows.reporting import read_facts
from wearline.transforms.report.page import MENU, render_section, section_of
from wearline.workbench.desk import TheDesk, go_to
from wearline.workbench.filters import TheFilter, read_choices

router = APIRouter()
# Where the report can only list these, the workbench has a page that does more.
_OWN_PAGES = {
    "decisions": "decisions",
    "gaps": "questions",
    "history": "assets",
    "inferences": "assumptions",
    "readings": "files",
    "texts": "names",
}
SECTIONS = {id: name for id, name in MENU.items() if id not in _OWN_PAGES}


@router.get("/report")
def report(
    desk: TheDesk, chosen: TheFilter, section: str = "summary", anchor: str = ""
) -> Response:
    """The report's links name an `anchor`, which may be in another section."""
    if anchor in _OWN_PAGES:
        return go_to(_OWN_PAGES[anchor])
    if anchor:
        target = chosen.link("report", section=section_of(anchor))
        return go_to(f"{target}#{anchor}")
    if section not in SECTIONS:
        raise HTTPException(404)
    chosen = chosen.in_order()
    with desk.results() as results:
        facts = read_facts(results.connection, desk.settings, chosen.scope)
        content, choices = render_section(facts, section), read_choices(results)
    return desk.page(
        "report", section=section, menu=SECTIONS, content=content, chosen=chosen, choices=choices
    )
