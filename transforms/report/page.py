"""The report as HTML: one section at a time, or `index.html` with its scripts inside it."""

import base64
import hashlib
import re
from collections.abc import Sequence
from functools import cache, partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.glossary import TERMS
from wearline.transforms.report.blocks import Text
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import Choices
from wearline.transforms.report.rows import Scope
from wearline.transforms.report.sections import SECTIONS
from wearline.transforms.report.summary import colophon, coverage, summarise
from wearline.transforms.report.table_html import table_rows

ASSETS = Path(__file__).with_name("assets")
MENU = {
    "summary": "Summary",
    **{id: section.menu for id, section in SECTIONS.items()},
    "definitions": "Glossary",
}
_SCRIPTS_MARK = "<!-- scripts -->"
_ALL_OF = {
    "site": "all sites",
    "type": "all asset types",
    "asset": "all assets",
    "period": "the whole log",
}


def render_section(facts: Facts, id: str) -> Markup:
    """One entry of `MENU`; blank if it has nothing to show. A part that fails leaves a warning."""
    earlier = len(facts.left_out)
    html = facts.attempt(MENU[id], _render, facts, id)
    return _left_out(facts, earlier) + (html or Markup())


def section_of(anchor: str) -> str:
    """The section that holds the target of a link such as `#component-3`."""
    anchor = anchor.removeprefix("#")
    if anchor.startswith("term-"):
        return "definitions"
    if re.fullmatch(r"component-\d+", anchor):
        return "components"
    holders = (id for id, section in SECTIONS.items() if anchor in (id, *section.anchors))
    return next(holders, anchor if anchor in MENU else "summary")


def render_page(facts: Facts) -> bytes:
    parts = {id: facts.attempt(MENU[id], _render, facts, id) or Markup() for id in MENU}
    summary, definitions = parts.pop("summary"), parts.pop("definitions")
    paths = [ASSETS / "history.js", ASSETS / "page.js"]
    if any('role="img"' in html for html in parts.values()):
        paths.insert(0, plotly_path())
    # A browser turns CRLF into LF before it checks a script's hash.
    scripts = [path.read_bytes().replace(b"\r\n", b"\n") for path in paths]
    choices = facts.one(Choices)
    template = _environment().get_template("page.html.j2")
    page = template.render(
        title=facts.settings.report.title,
        as_of=n.day(facts.as_of),
        coverage=coverage(facts),
        colophon=colophon(facts),
        menu=MENU,
        left_out=_left_out(facts, 0),
        summary=summary,
        sections={id: html for id, html in parts.items() if html},
        definitions=definitions,
        sites=_choices(choices.sites),
        asset_types=_choices(choices.asset_types),
        policy=_security_policy(scripts),
        style=Markup((ASSETS / "page.css").read_text(encoding="utf-8")),
        scripts=Markup(_SCRIPTS_MARK),
    )
    # The scripts are megabytes, so they stay bytes and are copied once.
    before, _, after = page.encode().rpartition(_SCRIPTS_MARK.encode())
    tags = (part for script in scripts for part in (b"<script>", script, b"</script>\n"))
    return b"".join([before, *tags, after])


def render_faults(facts: Facts) -> bytes:
    """The page that stands in where even the frame of the report could not be made."""
    faults = "".join(f"<p>{escape(part.sentence())}</p>" for part in facts.left_out)
    return f'<!doctype html><meta charset="utf-8"><title>No report</title>{faults}'.encode()


def load_templates() -> None:
    """For a process that has time to spare before its run."""
    for name in ("blocks.html.j2", "page.html.j2"):
        _environment().get_template(name)


def plotly_path() -> Path:
    return Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))


def _render(facts: Facts, id: str) -> Markup:
    macros = _macros(facts.scope)
    if id == "definitions":
        return Markup(macros.definitions())
    if id == "summary":
        return Markup(macros.summary(summarise(facts)))
    if (content := SECTIONS[id].make(facts)) is None:
        return Markup()
    note = _unheeded(facts.scope, SECTIONS[id].filters, "The sentences and charts here cover")
    return Markup(macros.section(id, content, note))


def _left_out(facts: Facts, start: int) -> Markup:
    show = _macros(facts.scope).text
    return Markup().join(show(Text(part.sentence(), "warning")) for part in facts.left_out[start:])


def _macros(scope: Scope) -> Any:
    template = _environment().get_template("blocks.html.j2")
    return template.make_module({"unheeded": partial(_unheeded, scope)})


def _unheeded(scope: Scope, heeded: frozenset[str] | None, lead: str = "This table covers") -> str:
    ignored = scope.filters - heeded if heeded is not None else frozenset()
    wider = [words for name, words in _ALL_OF.items() if name in ignored]
    return f"{lead} {n.listed(wider)}." if wider else ""


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # it costs more than it saves on a template that is rendered once
    )
    environment.globals |= {"terms": TERMS, "table_rows": table_rows}
    environment.filters["code"] = _mark_code
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _mark_code(text: str) -> Markup:
    """Notes name tables, settings and commands in backticks."""
    return Markup(re.sub(r"`([\w./ -]+)`", r"<code>\1</code>", str(escape(text))))


def _choices(names: Sequence[str]) -> list[str]:
    return sorted(names, key=str.casefold) if len(names) > 1 else []


def _security_policy(scripts: Sequence[bytes]) -> str:
    """No request may leave the page, and no script runs but these."""
    digests = (base64.b64encode(hashlib.sha256(s).digest()).decode() for s in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )
