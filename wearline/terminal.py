"""Shows a run's progress, and its summary when it is done."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from zoneinfo import ZoneInfo

from rich.console import Console
from rich.text import Text

from wearline.flows.launch import launch
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest
from wearline.flows.run_result import ActionRow, RunResult
from wearline.schemas.text import plain
from wearline.transforms.messages import numbers
from wearline.transforms.messages.operations.deliveries import delivery_name
from wearline.transforms.messages.run_summary import RecommendationChanged, WhyAct

_MOST_LISTED = 4


def run_and_report(request: RunRequest) -> RunResult:
    errors = Console(stderr=True)
    with _progress(errors) as show:
        result = launch(request, show)
    if not any(note.code == "nothing_was_read" for note in result.notes):
        _print_summary(result, Project(request.project_dir))
    for file, reason in result.refused:
        refusal = plain(f"{delivery_name(file)}: ") + plain(reason, keep_lines=True)
        errors.print(Text.assemble(("Refused ", "bold red"), refusal), soft_wrap=True)
    return result


@contextmanager
def _progress(console: Console) -> Iterator[Callable[[Step], None]]:
    if not console.is_terminal:
        yield lambda step: None
        return
    from rich.progress import BarColumn, Progress, SpinnerColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), "{task.description:32}", BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=len(STEPS))
        yield lambda step: bar.update(task, description=step.title, completed=STEPS.index(step))


def _print_summary(result: RunResult, project: Project) -> None:
    console = Console()
    console.width = min(console.width, 110)
    settings = project.load_settings()
    money = numbers.Money(settings.report.currency)
    as_of = result.as_of.astimezone(ZoneInfo(settings.timezone))
    console.print(Text(f"Published run {result.run_id}, as of {numbers.moment(as_of)}", "bold"))
    for line in result.headline:
        console.print(Text(plain(line)))
    readings = [n.message for n in result.notes if (n.topic, n.severity) == ("reading", "info")]
    _print_list(console, "How the log was read", _texts(readings))
    actions = [_action(row, money) for row in result.actions if row["kind"] != "data"]
    _print_list(console, "What to do first", actions)
    changes = (RecommendationChanged(**row).sentence() for row in result.changes)
    _print_list(console, "What changed", _texts(changes), "changes")
    warnings = [
        note.message
        # Notes on the warehouse come too late for its own table, so they must not be cut off here.
        for note in sorted(result.notes, key=lambda note: note.topic != "warehouse")
        if note.severity == "warning" and note.topic != "refused file"
    ]
    _print_list(console, "Please check", _texts(warnings), "notes")
    missing = [f"{row['action']}." for row in result.actions if row["kind"] == "data"]
    _print_list(console, "What would improve the results", _texts(missing))
    console.print()
    for label, path in (
        ("Report:    ", result.report_path),
        ("Warehouse: ", result.warehouse_path),
    ):
        console.print(Text.assemble((label, "bold"), plain(path)), soft_wrap=True)


def _texts(lines: Iterable[str]) -> list[Text]:
    return [Text(plain(line)) for line in lines]


def _print_list(console: Console, title: str, lines: list[Text], mart: str = "") -> None:
    """With the `mart` that holds them all, a long list is cut short."""
    if not lines:
        return
    shown = lines[:_MOST_LISTED] if mart else lines
    console.print(Text(f"\n{title}", "bold cyan"))
    for line in shown:
        for at, part in enumerate(line.wrap(console, console.width - 3, overflow="fold")):
            part.rstrip()
            console.print(Text("   " if at else " - ") + part, soft_wrap=True)
    if more := len(lines) - len(shown):
        console.print(
            Text(f'   To see {numbers.count(more)} more: wearline sql "from {mart}"', "dim")
        )


def _action(row: ActionRow, money: numbers.Money) -> Text:
    gains = row["gain_hours_per_year"], row["gain_money_per_year"]
    why = WhyAct(row["kind"], *gains, row["evidence"], row["confidence"], money)
    return Text.assemble((plain(f"{row['action']}."), "bold"), "\n", plain(why.sentence()))
