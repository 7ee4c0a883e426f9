"""How often `wearline run FILE` reads an export rightly, with no settings.

    python -m benchmarks.exports FOLDER [--only NAME...] [--notes]

FOLDER holds the logs and an `answers.json` with an entry for each file name. An entry may give:

    assets, asset_types, downtime_hours    rows, distinct types and summed downtime in `asset_kpis`
    events, corrective                     rows in `events`, and those that the log calls so
    an_asset                               an `asset_id` that must be there
    window_ends_by                         the latest date that the as-of time may have
    may_ask                                why the file is so unclear that a question is fair
    must_refuse                            what the file is, if it is no log of events

A figure is a number, `null` for unknown, a range `{"from": 1, "to": 2}`, or a list of these.
Other keys are ignored.
"""

import argparse
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from wearline.flows import history
from wearline.flows.pipeline import STEPS
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest, open_run
from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note

_LAST_STEP = "classify_outages"
# Answers are written to two decimals.
_ROUNDING = 0.011
# Two people who clean one log by hand also differ over a few repeated or mistyped rows.
_SLACK = 0.02
_FIGURES = """
    select * from (
        select
            count(*) as assets,
            count(distinct asset_type) as asset_types,
            sum(downtime_hours) as downtime_hours,
            list(asset_id) as an_asset
        from asset_kpis
    ), (
        select count(*) as events, count(*) filter (logged_kind = 'corrective') as corrective
        from int_events_named
    )
"""
# A warning is about a figure if its topic or code has one of these words. A warning that every
# inferred reading gets has none of them, so it excuses nothing.
_SUBJECTS = {
    "assets": {"asset", "site", "sheet"},
    "an_asset": {"asset"},
    "asset_types": {"type"},
    "events": {"row", "sheet", "id", "key", "status", "start", "started"},
    "corrective": {"kind"},
    "downtime_hours": {"downtime", "duration", "end", "ended", "unit", "availability"},
    "window_ends_by": {"window", "start", "started"},
    "must_refuse": {"log"},
}


class Verdict(Enum):
    RIGHT = "right"
    FAIR_QUESTION = "asked, and the file is unclear"
    REFUSED = "asked or refused"
    WARNED = "wrong, with a warning"
    SILENT = "wrong in silence"
    CRASHED = "crashed"


@dataclass(frozen=True)
class Outcome:
    """What a run gave: its figures, or why it gave none."""

    figures: Mapping[str, Any]
    notes: Sequence[Note] = ()
    refusal: str | None = None


def read_log(path: Path) -> Outcome:
    """Run the steps that the figures need, in a new project with no settings."""
    with TemporaryDirectory() as folder:
        project = Project(Path(folder))
        project.private.mkdir()
        request = RunRequest(project.root, (path.resolve(),))
        with open_run(request, project.load_settings(), datetime.now(UTC)) as context:
            history.begin_run(context)
            try:
                return _run_steps(context)
            except UsageError as error:
                return Outcome({}, refusal=str(error))


def _run_steps(context: RunContext) -> Outcome:
    for step in STEPS:
        step(context)
        if context.refused:
            return Outcome({}, refusal=context.refused[0][1])
        if step.name == _LAST_STEP:
            break
    (figures,) = context.arrow(_FIGURES).to_pylist()
    return Outcome({**figures, "window_ends_by": context.as_of.date().isoformat()}, context.notes)


def allows(answer: Any, value: float | None, slack: float = 0.0) -> bool:
    if isinstance(answer, list):
        return any(allows(each, value, slack) for each in answer)
    if answer is None or value is None:
        return answer is value
    low, high = (answer["from"], answer["to"]) if isinstance(answer, dict) else (answer, answer)
    return bool(low * (1 - slack) - _ROUNDING <= value <= high * (1 + slack) + _ROUNDING)


def differences(
    answer: Mapping[str, Any], figures: Mapping[str, Any], slack: float = 0.0
) -> Iterator[tuple[str, str]]:
    """Each figure that is wrong, with its value and the right one."""
    for name in _SUBJECTS:
        if name not in answer:
            continue
        right, value = answer[name], figures.get(name)
        if name == "must_refuse":
            yield name, f"read {figures['events']} events from what is no log ({right})"
        elif name == "an_asset":
            if right not in (value or ()):
                yield name, f"no asset is named {right}"
        elif name == "window_ends_by":
            if value > right:
                yield name, f"the window ends on {value}, after {right}"
        elif not allows(right, value, slack):
            yield name, f"{name} is {_shown(value)}, not {_shown(right)}"


def _shown(figure: Any) -> str:
    if isinstance(figure, list):
        return " or ".join(map(_shown, figure))
    if isinstance(figure, dict):
        return f"{figure['from']}-{figure['to']}"
    return "unknown" if figure is None else str(round(figure, 2))


def _is_warned_of(figure: str, notes: Sequence[Note]) -> bool:
    labels = " ".join(f"{n.topic} {n.code or ''}" for n in notes if n.severity == "warning")
    words = re.findall("[a-z]+", labels.lower())
    return not _SUBJECTS[figure].isdisjoint([*words, *(word.removesuffix("s") for word in words)])


def judge(
    answer: Mapping[str, Any], outcome: Outcome, slack: float = 0.0
) -> tuple[Verdict, list[str]]:
    """The verdict, and the lines that explain it."""
    if outcome.refusal is not None:
        if "must_refuse" in answer:
            return Verdict.RIGHT, []
        return Verdict.FAIR_QUESTION if "may_ask" in answer else Verdict.REFUSED, [outcome.refusal]
    wrong = dict(differences(answer, outcome.figures, slack))
    if not wrong:
        return Verdict.RIGHT, []
    # Wrong assets or rows make the later figures wrong too, so the first fault is the one to name.
    is_warned = _is_warned_of(next(iter(wrong)), outcome.notes)
    return Verdict.WARNED if is_warned else Verdict.SILENT, list(wrong.values())


def _score(path: Path, answer: Mapping[str, Any], show_notes: bool) -> tuple[Verdict, ...]:
    """The verdict to the letter, and with slack."""
    try:
        outcome = read_log(path)
    except Exception as error:  # one file's crash must not cost the others their score
        exact, verdict, lines = (
            Verdict.CRASHED,
            Verdict.CRASHED,
            [f"{type(error).__name__}: {error}"],
        )
    else:
        (exact, lines), (verdict, _) = judge(answer, outcome), judge(answer, outcome, _SLACK)
        if show_notes:
            lines += [f"{n.severity} ({n.code or n.topic}): {n.message}" for n in outcome.notes]
    print(f"{path.name:<44} {verdict.value}", *lines, sep="\n    ", flush=True)
    return exact, verdict


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="file names, or how they begin")
    parser.add_argument("--notes", action="store_true", help="also print each run's notes")
    arguments = parser.parse_args()
    answers_path = arguments.folder / "answers.json"
    if not answers_path.is_file():
        parser.error(f"{arguments.folder} has no answers.json.")
    answers = json.loads(answers_path.read_text(encoding="utf-8"))
    for start in arguments.only or ():
        if not any(name.startswith(start) for name in answers):
            parser.error(f"answers.json has no file whose name begins with {start}.")
    names = [name for name in answers if name.startswith(tuple(arguments.only or [""]))]
    if missing := [name for name in names if not (arguments.folder / name).is_file()]:
        parser.error(f"{arguments.folder} lacks {', '.join(missing)}.")

    totals: dict[str, list[tuple[Verdict, ...]]] = {}
    for name in names:
        group = "Files that are no logs" if "must_refuse" in answers[name] else "Logs"
        verdicts = _score(arguments.folder / name, answers[name], arguments.notes)
        totals.setdefault(group, []).append(verdicts)
    for group, scored in totals.items():
        exact, near = (Counter(each) for each in zip(*scored, strict=True))
        print(f"\n{f'{group}: {len(scored)}':<34}exact  within {_SLACK:.0%}")
        for verdict in Verdict:
            print(f"  {verdict.value:<32}{exact[verdict]:>5}{near[verdict]:>11}")


if __name__ == "__main__":
    main()
