"""Shows a run's progress, and its summary when it is done."""

from typing import Any
from zoneinfo import ZoneInfo

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from wearline.flows.launch import launch
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest
from wearline.flows.run_result import RunResult
from wearline.schemas.text import count_of, plain
from wearline.transforms.messages import numbers

_MOST_LISTED = 4


def run_and_report(request: RunRequest) -> RunResult:
    errors = Console(stderr=True)
    columns = (SpinnerColumn(), "{task.description:32}", BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task("Starting", total=len(STEPS))

        def show(step: Step) -> None:
            bar.update(task, description=step.title, completed=STEPS.index(step))

        result = launch(request, show)
    _print_summary(result, Project(request.project_dir))
    for file, reason in result.refused:
        errors.print(
            Text.assemble(("Refused ", "bold red"), plain(f"{file}: {reason}")), soft_wrap=True
        )
    return result


def _print_summary(result: RunResult, project: Project) -> None:
    console = Console()
    console.width = min(console.width, 110)
    settings = project.load_settings()
    money = numbers.Money(settings.report.currency)
    as_of = result.as_of.astimezone(ZoneInfo(settings.timezone))
    console.print(Text(f"Published run {result.run_id}, as of {as_of:%Y-%m-%d %H:%M %Z}", "bold"))
    for line in result.headline:
        console.print(Text(plain(line)))
    _print_list(
        console, "Worth doing first", [_action(row, money) for row in result.actions], "actions"
    )
    _print_list(console, "Changed", [_change(row) for row in result.changes], "changes")
    warnings = [
        note.message
        # Notes on the warehouse come too late for its own table, so they must not be cut off here.
        for note in sorted(result.notes, key=lambda note: note.topic != "warehouse")
        if note.severity == "warning" and note.topic != "refused file"
    ]
    _print_list(console, "Check", warnings, "notes")
    console.print()
    for label, path in (
        ("Report:    ", result.report_path),
        ("Warehouse: ", result.warehouse_path),
    ):
        console.print(Text.assemble((label, "bold"), plain(path)), soft_wrap=True)


def _print_list(console: Console, title: str, lines: list[str], mart: str) -> None:
    if not lines:
        return
    console.print(Text(f"\n{title}", "bold cyan"))
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in lines[:_MOST_LISTED]:
        grid.add_row(" -", Text(plain(line)))
    console.print(grid)
    if (more := len(lines) - _MOST_LISTED) > 0:
        console.print(
            Text(f'   {count_of(more, "more", "more")}: wearline sql "from {mart}"', "dim")
        )


def _action(row: dict[str, Any], money: numbers.Money) -> str:
    hours, saving = row["gain_hours_per_year"] or 0, row["gain_money_per_year"] or 0
    gains = [f"{numbers.hours(hours, 2)} of downtime"] * (hours > 0)
    gains += [money(saving) + ("" if money.currency else " in cost")] * (saving > 0)
    sentence = row["action"].rstrip(".") + "."
    if not gains:
        return sentence
    # Only a PM plan is costed whole; any other gain needs the change to work in full.
    saves = "Saves about" if row["kind"] == "pm" else "Could save up to"
    return f"{sentence} {saves} {' and '.join(gains)} a year ({row['confidence']} confidence)."


def _change(row: dict[str, Any]) -> str:
    return "{asset_type}, {component}: {old_value} -> {new_value}. {cause}".format_map(row)
