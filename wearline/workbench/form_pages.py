"""What the pages that edit registers have in common."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Request, Response

from wearline.flows.editing.registers import RowEdit
from wearline.workbench.desk import Desk, Posted, TheDesk, go_to
from wearline.workbench.forms import Form


@dataclass(frozen=True)
class Visit:
    """One request for a page with a form."""

    desk: Desk
    form: Form
    query: Mapping[str, str]
    posted: Mapping[str, str]

    @property
    def words(self) -> str:
        """What is being searched for."""
        return self.query.get("q", "")

    @property
    def start(self) -> int:
        text = self.query.get("start", "")
        return int(text[:9]) if text.isdecimal() else 0


def add_form_page(
    router: APIRouter,
    path: str,
    content: Callable[[Visit], dict[str, Any]],
    more_edits: Callable[[Visit], Mapping[str, Sequence[RowEdit]]] = lambda _: {},
) -> None:
    """Shows `content` in the template named like the path. A refused form comes back as typed."""

    def show(visit: Visit) -> Response:
        return visit.desk.page(
            path.replace("-", "_"),
            422 if visit.form.is_refused else 200,
            form=visit.form,
            q=visit.words,
            start=visit.start,
            is_saved="saved" in visit.query and not visit.posted,
            **content(visit),
        )

    @router.get(f"/{path}")
    def open_page(request: Request, desk: TheDesk) -> Response:
        return show(Visit(desk, Form(desk), request.query_params, {}))

    @router.post(f"/{path}")
    def save_page(request: Request, desk: TheDesk, posted: Posted) -> Response:
        visit = Visit(desk, Form(desk, posted), request.query_params, posted)
        if "try" not in posted and visit.form.save(more_edits(visit)):
            return go_to(path, **{**visit.query, "saved": "yes"})
        return show(visit)
