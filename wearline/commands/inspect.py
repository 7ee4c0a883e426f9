"""`wearline inspect`: how a log is read, and how to change or confirm that."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.output import plain, print_table

if TYPE_CHECKING:
    from collections.abc import Sequence

    from wearline.transforms.logs.inspect.inspection import Inspection
    from wearline.transforms.logs.inspect.trial import TrialReading

_SAMPLE_FIELDS = (
    *("row_number", "asset_id", "component", "started_at"),
    *("ended_at", "kind", "cost", "description"),
)


def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The log, or the name of a database source.")
    ],
    accept: Annotated[
        bool, typer.Option("--accept", help="Confirm the reading: write it into wearline.toml.")
    ] = False,
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Change the reading, as in asset_id=Machine, duration_unit=minutes or "
            "kinds.preventive=PM02. You can give it more than once.",
        ),
    ] = None,
    project: ProjectOption = Path(),
    format: FormatOption = Format.table,
) -> None:
    """Show how a log is read, and change or confirm that.

    Without --accept, nothing is stored. With --format csv or json, the table of columns goes to
    standard output and the rest to standard error.
    """
    from wearline.flows.deliveries.readings import inspect_arguments
    from wearline.flows.inspecting import accept_reading, try_reading
    from wearline.flows.project import Project
    from wearline.transforms.messages.logs import inspection as said

    folder, changes = Project(project), changes or []
    found = try_reading(folder, file, changes)
    aside = sys.stdout if format is Format.table else sys.stderr
    print(plain(said.about_file(file.name, found.sheet, found.mapping.profile)), "\n", file=aside)
    print_table(("column", "field", "example"), _column_rows(found), format)
    arguments = inspect_arguments(str(file), folder)
    with redirect_stdout(aside):
        _print_findings(found, arguments, changes)
        if accept:
            is_news = accept_reading(folder, found)
            print(f"\n{plain(said.accepted(found.source.name, folder.settings_file, is_news))}")
        else:
            _print_block(found, arguments, changes)


def _column_rows(found: Inspection) -> list[tuple[str, str, str]]:
    rules = found.mapping.columns
    rows = []
    for header in found.sheet.headers:
        fields = ", ".join(field for field, rule in rules.items() if header in rule.headers)
        use = fields or ("(filter)" if header in found.mapping.headers else "(not read)")
        rows.append((header, use, _short(next(filter(None, found.first_rows[header]), None))))
    constants = {field: rule.constant for field, rule in rules.items() if rule.constant}
    return rows + [("(every row)", field, _short(value)) for field, value in constants.items()]


def _short(value: object) -> str:
    text = f"{value:%Y-%m-%d %H:%M:%S}" if isinstance(value, datetime) else str(value)
    return "" if value is None else text if len(text) <= 48 else text[:45] + "..."


def _print_findings(found: Inspection, arguments: str, changes: Sequence[str]) -> None:
    from wearline.transforms.messages.logs import inspection as said
    from wearline.transforms.messages.logs.reading import with_file

    def say(sentence: str) -> None:
        print(f"\n{plain(with_file(sentence, arguments, changes), keep_lines=True)}")

    inferred = [f for f in found.reading.fields if f.basis == "inferred"] if found.reading else []
    if inferred:
        print("\nWhat was inferred, and why:")
        for each in inferred:
            print(plain(said.why(each.field, each.read_from, each.evidence, each.alternative)))
    if found.refusal:
        say(said.would_be_refused(found.refusal))
    if found.trial:
        _print_trial(found.trial)
        for note in [*found.trial.summary.pin.doubts, *found.trial.summary.notes]:
            say(f"Note: {note.message}")


def _print_trial(trial: TrialReading) -> None:
    from wearline.transforms.messages.logs import inspection as said

    summary = trial.summary
    counts = (summary.rows_loaded, summary.rows_ignored, summary.rows_quarantined)
    print(f"\n{said.row_counts(*counts)}")
    if trial.first_start and trial.last_start:
        period = trial.first_start, trial.last_start
        print(said.outline(trial.assets, period, trial.rows_by_kind, trial.stopped_hours))
        print("\nThe first rows as they are read, with times in UTC:\n")
        sample = trial.first_rows[:5]
        shown = [name for name in _SAMPLE_FIELDS if len(sample[name].drop_null())]
        rows = [[_short(row[name]) for name in shown] for row in sample.to_pylist()]
        print_table(shown, rows, Format.table)
    if trial.set_aside:
        print()
        rows = [list(vars(group).values()) for group in trial.set_aside[:12]]
        print_table(("set aside", "rows", "first row", "reason"), rows, Format.table)


def _print_block(found: Inspection, arguments: str, changes: Sequence[str]) -> None:
    from wearline.transforms.logs.source_toml import source_block
    from wearline.transforms.messages.logs import inspection as said
    from wearline.transforms.messages.logs.reading import accept_command

    if found.trial and (terms := found.trial.frequent_terms()):
        print(f"\n{said.FREQUENT_TERMS}\n")
        print_table(("term", "rows"), terms, Format.table)
    if found.trial:
        print(f"\nTo confirm this reading, run: {plain(accept_command(changes, arguments))}")
    print("\n# For wearline.toml, in place of any block that this file already has.")
    # A reading that is refused is not one to confirm.
    print(source_block(found.source.model_copy(update={"confirmed": found.trial is not None})))
