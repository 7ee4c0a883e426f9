"""The log rows behind a number, each with its file and row."""

import csv
import io
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Response

from wearline.schemas.text import spreadsheet_text
from wearline.workbench.desk import TheDesk
from wearline.workbench.filters import Filter, page_of, read_choices, words_of
from wearline.workbench.pages.downloads import attachment

router = APIRouter()
MOST_DOWNLOADED = 100_000
_ORDERS = {"newest": "started_at", "longest": "duration_hours", "costliest": "cost"}
_COLUMNS = {
    "site": "site",
    "type": "asset_type",
    "asset": "asset_id",
    **{name: name for name in ("component", "item", "failure_mode", "outage_mode")},
    "kind": "counted_kind",
}
_WIDER_KINDS = {"failure": "is_failure", "planned": "counted_kind in ('preventive', 'inspection')"}
_HAS_WORD = "(contains(lower(description), ?) or contains(lower(resolution), ?) or event_id = ?)"
_SHOWN = """
    started_at, ended_at, date_only, asset_id, asset_type, site, component, counted_kind as kind,
    is_failure, in_window, duration_hours, cost, description, resolution, item, work_action,
    failure_mode, event_id, file, sheet, row_number
"""


@dataclass(frozen=True)
class RowFilter(Filter):
    component: str = ""
    item: str = ""
    failure_mode: str = ""
    outage_mode: str = ""
    kind: str = ""
    """A kind of work, `planned`, or `failure` for the events that count as failures."""
    q: str = ""
    """Words in the texts, or an order's number."""
    text: str = ""
    """A whole description."""
    order: Literal["newest", "longest", "costliest"] = "newest"

    def condition(self) -> tuple[str, list[object]]:
        given = asdict(self)
        parts, values = ["true"], list[object]()
        for word in words_of(self.q):
            parts.append(_HAS_WORD)
            values += [word.lower(), word.lower(), word]
        if self.text:
            parts.append("description = ?")
            values.append(self.text)
        if self.kind:  # as a figure of the report counts them
            parts.append("in_window")
        if self.kind in _WIDER_KINDS:
            parts.append(_WIDER_KINDS[self.kind])
            given["kind"] = ""
        for name, column in _COLUMNS.items():
            if given[name]:
                parts.append(f"{column} = ?")
                values.append(given[name])
        scope = self.in_order().scope
        if scope.from_month:
            parts.append("started_at >= ?::timestamptz")
            values.append(scope.from_month)
        if scope.to_month:
            parts.append("started_at < (? + interval 1 month)::timestamptz")
            values.append(scope.to_month)
        return " and ".join(parts), values

    @property
    def ordering(self) -> str:
        return f"{_ORDERS[self.order]} desc nulls last, event_key"


TheRowFilter = Annotated[RowFilter, Depends()]


@router.get("/rows")
def log_rows(desk: TheDesk, chosen: TheRowFilter, start: int = 0) -> Response:
    condition, values = chosen.condition()
    with desk.results() as results:
        (totals,) = results.rows(
            f"""
            with found as materialized (
                select event_key, outage_id, is_failure, in_window, cost
                from events where {condition}
            )
            select
                count(*) as events,
                count(*) filter (not in_window) as uncounted,
                count(cost) as costed,
                sum(cost) filter (in_window) as cost,
                (select count(distinct outage_id) from found where is_failure and in_window)
                    as failures,
                (
                    select sum(downtime_hours) from job_losses
                    {"semi join found using (event_key)" if condition != "true" else ""}
                ) as downtime_hours
            from found
            """,
            values,
        )
        page = f"order by {chosen.ordering} {page_of(start)}"
        query = f"select {_SHOWN} from events where {condition} {page}"
        rows = results.rows(query, values) if totals.events else []
        choices = read_choices(results)
    return desk.page(
        "log_rows",
        chosen=chosen,
        choices=choices,
        totals=totals,
        rows=rows,
        start=start,
        most_downloaded=MOST_DOWNLOADED,
    )


@router.get("/rows.csv")
def log_rows_file(desk: TheDesk, chosen: TheRowFilter) -> Response:
    condition, values = chosen.condition()
    text = io.StringIO()
    with desk.results() as results:
        found = results.connection.execute(
            f"""
            select * replace (started_at::timestamp as started_at, ended_at::timestamp as ended_at)
            from (
                select {_SHOWN} from events where {condition}
                order by {chosen.ordering} limit {MOST_DOWNLOADED}
            )
            """,
            values,
        )
        writer = csv.writer(text)
        writer.writerow(column[0] for column in found.description)
        writer.writerows(map(_cell, row) for row in found.fetchall())
    return attachment(text.getvalue().encode("utf-8-sig"), "log_rows.csv")


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return spreadsheet_text(value) if isinstance(value, str) else value
