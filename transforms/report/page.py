"""`index.html`: one file, with its styles, charts and scripts inside it."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from wearline.transforms.messages.labels import TERMS
from wearline.transforms.report.blocks import Block, Charts, Panels, Row
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.sections import SECTIONS
from wearline.transforms.report.summary import Summary

_ASSETS = Path(__file__).with_name("assets")


def render_page(facts: Facts, summary: Summary) -> str:
    sections = [section for build in SECTIONS if (section := build(facts))]
    scripts = [(_ASSETS / "page.js").read_text(encoding="utf-8")]
    if any(_has_chart(section.blocks) for section in sections):
        scripts.insert(0, _plotly())
    environment = Environment(
        loader=FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["terms"] = TERMS
    environment.filters["code"] = _mark_code
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html.j2").render(
        summary=summary,
        sections=sections,
        sites=_choices(facts["sites"]),
        asset_types=_choices(facts["asset_types"]),
        policy=_security_policy(scripts),
        style=Markup((_ASSETS / "page.css").read_text(encoding="utf-8")),
        scripts=[Markup(script) for script in scripts],
    )


def _mark_code(text: str) -> Markup:
    """Notes name tables and settings in backticks."""
    return Markup(re.sub(r"`([\w. -]+)`", r"<code>\1</code>", str(escape(text))))


def _plotly() -> str:
    bundle = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(bundle)).read_text(encoding="utf-8")


def _has_chart(blocks: Sequence[Block | None]) -> bool:
    return any(
        (isinstance(block, Charts) and block.charts)
        or (isinstance(block, Panels) and any(_has_chart(panel.blocks) for panel in block.panels))
        for block in blocks
    )


def _choices(rows: Sequence[Row]) -> list[str]:
    return sorted((row["name"] for row in rows), key=str.casefold) if len(rows) > 1 else []


def _security_policy(scripts: Sequence[str]) -> str:
    """No request may leave the page, and no script runs but these."""
    digests = (base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )
