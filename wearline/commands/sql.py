"""`wearline sql`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.output import print_table


def sql(
    query: Annotated[
        str, typer.Argument(metavar="QUERY", help='One query, such as "from asset_kpis".')
    ],
    project: ProjectOption = Path(),
    format: FormatOption = Format.table,
) -> None:
    """Ask the results a question in SQL.

    The query can read, but change nothing. "show tables" lists the tables, and "describe events"
    lists the columns of one.
    """
    from wearline.flows.project import Project
    from wearline.flows.querying import run_query

    with run_query(Project(project), query) as result:
        columns = [column[0] for column in result.description]
        batches = iter(lambda: result.fetchmany(10_000), [])
        print_table(columns, (row for batch in batches for row in batch), format)
