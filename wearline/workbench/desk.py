"""What every page works with: the project, its runs, its results and the templates."""

from collections import namedtuple
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode

import duckdb
from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wearline.dbt_like_sql.catalogue import our_marts
from wearline.flows.editing.register_file import RegisterFile, open_register
from wearline.flows.project import Project
from wearline.flows.querying import open_warehouse
from wearline.schemas.errors import UsageError
from wearline.schemas.settings import Settings
from wearline.schemas.text import count_of
from wearline.transforms.messages import labels, numbers
from wearline.workbench import wording
from wearline.workbench.runs import Runs

PAGE_ROWS = 50
_LONGEST_LINKED_TEXT = 2000  # a longer one may not fit in an address


class NoResultsError(Exception):
    """No run of this version of Wearline has been published yet."""


class Results:
    """The published marts, for the length of one request."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def rows(self, query: str, values: Sequence[Any] | Mapping[str, Any] = ()) -> list[Any]:
        result = self.connection.execute(query, values)
        row = namedtuple("row", [column[0] for column in result.description])  # type: ignore[misc]
        return [row(*each) for each in result.fetchall()]

    def values(self, query: str, values: Sequence[Any] = ()) -> list[Any]:
        return [value for (value,) in self.connection.execute(query, values).fetchall()]


class Desk:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.runs = Runs(project)
        self._has_every_mart = False
        self._registers: dict[str, RegisterFile] = {}
        self._templates = Environment(
            loader=FileSystemLoader(Path(__file__).with_name("templates")),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.globals.update(
            link=link,
            numbers=numbers,
            labels=labels,
            count_of=count_of,
            wording=wording,
            zip=zip,
            page_rows=PAGE_ROWS,
            longest_linked_text=_LONGEST_LINKED_TEXT,
        )
        self._templates.filters.update(code=wording.with_code, words=wording.in_words)

    @property
    def settings(self) -> Settings:
        """The defaults while the file is wrong, so that pages still show. A run says why."""
        try:
            return self.project.load_settings()
        except UsageError:
            return Settings()

    @property
    def has_results(self) -> bool:
        return self.project.warehouse.exists() or self.project.pending_warehouse.exists()

    def most_upload_bytes(self) -> int:
        return int(self.settings.intake.max_file_gb * 1e9)

    @contextmanager
    def results(self) -> Iterator[Results]:
        """Opened for each request, so that no page stands in the way of publishing."""
        if not self.has_results:
            raise NoResultsError
        with open_warehouse(self.project) as connection:
            results = Results(connection)
            if not self._has_every_mart:
                tables = results.values("select table_name from information_schema.tables")
                if not {mart.name for mart in our_marts()} <= set(tables):
                    raise NoResultsError
                self._has_every_mart = True
            yield results

    def register(self, name: str) -> RegisterFile:
        """As the file is now. It is parsed again only if it has changed."""
        file, _ = open_register(self.project, name)
        if self._registers.get(name) != file:
            file.find({})  # raises now if it cannot be read
            self._registers[name] = file
        return self._registers[name]

    def page(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        report = self.settings.report
        html = self._templates.get_template(f"{template}.html.j2").render(
            plant=report.title,
            folder=self.project.root,
            money=numbers.Money(report.currency),
            progress=self.runs.progress(),
            has_results=self.has_results,
            **values,
        )
        return HTMLResponse(html.encode(errors="replace"), status)


def link(page: str, **values: object) -> str:
    """Relative, as all pages stand side by side under the token. Blank values are left out."""
    query = urlencode({name: value for name, value in values.items() if value not in ("", None)})
    return f"{page}?{query}" if query else page


def go_to(page: str, **values: object) -> RedirectResponse:
    return RedirectResponse(link(page, **values), 303)


async def _desk_of(request: Request) -> Desk:
    return request.app.state.desk


async def _posted(request: Request) -> dict[str, str]:
    async with request.form(max_files=0, max_fields=20_000) as form:
        return {name: value for name, value in form.items() if isinstance(value, str)}


TheDesk = Annotated[Desk, Depends(_desk_of)]
Posted = Annotated[dict[str, str], Depends(_posted)]
