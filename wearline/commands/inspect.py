"""`wearline inspect`: how a log would be read, and the settings that would read it better."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.output import plain, print_table
from wearline.schemas.errors import UsageError

if TYPE_CHECKING:
    from wearline.transforms.logs.inspect.inspection import Inspection, Trial

_SAMPLE_FIELDS = (
    *("row_number", "asset_id", "component", "started_at"),
    *("ended_at", "kind", "cost", "description"),
)


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The log to look at.")],
    project: ProjectOption = Path(),
    format: FormatOption = Format.table,
) -> None:
    """Show how a file would be read, and print a [[source]] block to paste.

    Nothing is stored. With --format csv or json, the table of columns goes to standard output and
    the rest to standard error.
    """
    found = _inspect(file, project)
    aside = sys.stdout if format is Format.table else sys.stderr
    sheet, profile = found.sheet, found.mapping.profile
    facts = [sheet.form, *([f'sheet "{sheet.name}"'] if sheet.name else [])]
    facts += [f"header in row {sheet.header_row}"] if sheet.header_row else []
    facts += [f"recognised as {profile.title}"] if profile else []
    print(plain(f"{file.name}: {'; '.join(facts)}."), end="\n\n", file=aside)
    print_table(("column", "field", "example"), _column_rows(found), format)
    with redirect_stdout(aside):
        _print_findings(found)


def _inspect(file: Path, project_dir: Path) -> Inspection:
    from tempfile import TemporaryDirectory

    from wearline.flows.inbox import name_in_project
    from wearline.flows.project import Project
    from wearline.transforms.logs.formats.files import naming
    from wearline.transforms.logs.inspect.inspection import inspect_log
    from wearline.transforms.logs.reading import LogParams, source_for

    if not file.is_file():
        raise UsageError(f"{file} is not a file. Name one log, such as inbox/export.csv.")
    project = Project(project_dir)
    settings = project.load_settings()
    name = name_in_project(project, file.resolve())[0]
    source = source_for(name, settings)
    params = LogParams(name, source, settings.timezone, settings.intake, datetime.now(UTC))
    taken = [source.name for source in settings.source]
    with TemporaryDirectory() as folder, naming(file.name):
        return inspect_log(file, Path(folder) / "rows.parquet", params, taken)


def _column_rows(found: Inspection) -> list[tuple[str, str, str]]:
    rules = found.mapping.columns
    rows = []
    for header in found.sheet.headers:
        fields = ", ".join(field for field, rule in rules.items() if header in rule.headers)
        use = fields or ("(filter)" if header in found.mapping.headers else "(not read)")
        rows.append((header, use, _short(found.examples[header])))
    constants = {field: rule.constant for field, rule in rules.items() if rule.constant}
    return rows + [("(every row)", field, _short(value)) for field, value in constants.items()]


def _short(value: object) -> str:
    text = f"{value:%Y-%m-%d %H:%M:%S}" if isinstance(value, datetime) else str(value)
    return "" if value is None else text if len(text) <= 48 else text[:45] + "..."


def _print_findings(found: Inspection) -> None:
    if found.refusal:
        print(f"\nAs things stand, a run would refuse this file. {plain(found.refusal)}")
        if "Set date_order" in found.refusal:
            print("A run can also take the order from another file of the same source.")
    if found.refusal_with_block not in (None, found.refusal):
        print(f"\nThe block below is not yet enough. {plain(found.refusal_with_block)}")
    if found.trial:
        _print_trial(found.trial, "With the block below, " if found.refusal else "")
    if found.terms:
        print("\nFrequent terms. List those that name a component in registers/components.csv,")
        print("under the headers asset_type, component and keywords:\n")
        print_table(("term", "rows"), found.terms, Format.table)
    print("\n# For wearline.toml, in place of any block that this file already has.")
    if found.refusal_with_block and "\n# d" in found.block:
        print("# Choose among the settings that are commented out, by removing one #.")
    if "[source.kinds]" in found.block:
        print("# Move each value under [source.kinds] to the kind that it stands for.")
    print(found.block)


def _print_trial(trial: Trial, lead: str) -> None:
    summary = trial.summary
    print(
        f"\n{lead}{summary.rows_read:,} rows: {summary.rows_loaded:,} good (duplicates among them "
        f"are found by a run), {summary.rows_ignored:,} ignored, "
        f"{summary.rows_quarantined:,} quarantined."
    )
    if len(trial.sample):
        print("\nThe first good rows, with times in UTC:\n")
        shown = [name for name in _SAMPLE_FIELDS if len(trial.sample[name].drop_null())]
        rows = [[_short(row[name]) for name in shown] for row in trial.sample.to_pylist()]
        print_table(shown, rows, Format.table)
    if trial.set_aside:
        print()
        print_table(
            ("set aside", "rows", "first row", "reason"), trial.set_aside[:12], Format.table
        )
    for note in summary.notes:
        print(f"\nNote: {plain(note.message)}")
