"""Puts the pages together, and turns every fault into a page that says what to do."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from wearline.schemas.errors import UsageError, WearlineError
from wearline.workbench.desk import Desk, NoResultsError, go_to
from wearline.workbench.pages import (
    asset_facts,
    assets,
    assumptions,
    component,
    components,
    decisions,
    downloads,
    files,
    hours,
    log_rows,
    progress,
    questions,
    reading,
    report,
    settings,
    stops,
    texts,
)

_PAGES = (
    *(files, reading, progress, report, decisions, assets, log_rows, downloads),
    *(questions, component, components, texts, stops, asset_facts, hours, assumptions, settings),
)


def create_app(desk: Desk) -> FastAPI:
    # FastAPI's documentation pages load scripts from elsewhere, and its traces hold addresses.
    app = FastAPI(openapi_url=None, telemetry={"exclude": lambda _: True, "auto_configure": False})
    app.state.desk = desk
    for page in _PAGES:
        app.include_router(page.router)

    def show_fault(request: Request, error: Exception) -> Response:
        if isinstance(error, NoResultsError):
            return desk.page("outdated") if desk.has_results else go_to("./")
        if isinstance(error, HTTPException):
            status = error.status_code
            message = "There is no such page." if status in (404, 405) else error.detail
        elif isinstance(error, RequestValidationError):
            status, message = 400, "A part of this address is missing or wrong."
        elif isinstance(error, WearlineError):
            status, message = 400 if isinstance(error, UsageError) else 503, str(error)
        elif isinstance(error, OSError):
            status, message = 503, f"{error}. Check its permissions and the free disk space."
        else:
            status = 500
            message = "This is a fault in Wearline. Please report what its window has printed."
        return desk.page("fault", status, message=message)

    for kind in (NoResultsError, HTTPException, RequestValidationError, WearlineError, OSError):
        app.add_exception_handler(kind, show_fault)
    app.add_exception_handler(Exception, show_fault)
    return app
