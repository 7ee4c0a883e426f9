"""Asks at the terminal what a file leaves open, and saves the answer."""

from collections.abc import Sequence
from pathlib import Path

import typer

from wearline.flows.inbox import name_in_project
from wearline.flows.inspecting import accept_reading, try_reading
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest
from wearline.schemas.errors import UnclearFileError, UnreadableFileError
from wearline.schemas.text import plain
from wearline.transforms.messages.logs.inspection import accepted


def ask_about_refused_files(request: RunRequest, refused: Sequence[str]) -> bool:
    """Whether a reading was saved, so that another run is worth its time."""
    project = Project(request.project_dir)
    named = {name_in_project(project, path)[0]: path for path in request.files}
    paths = [named.get(file, project.inbox / file) for file in refused]
    return sum(_ask_about(project, path) for path in paths if path.is_file()) > 0


def _ask_about(project: Project, path: Path) -> bool:
    changes: list[str] = []
    try:
        found = try_reading(project, path)
    except UnreadableFileError:
        return False
    while found.question and (answer := _answer(path, found.question)):
        changes += answer
        found = try_reading(project, path, changes)
    if not changes or found.refusal:
        return False
    is_news = accept_reading(project, found)
    print(plain(accepted(found.source.name, project.settings_file, is_news)), end="\n\n")
    return is_news


def _answer(path: Path, question: UnclearFileError) -> Sequence[str]:
    print(f"\n{plain(path.name)}: {plain(question.question)}")
    answers = {str(number): answer for number, answer in enumerate(question.answers, 1)}
    for number, answer in answers.items():
        print(plain(f"  {number}. {answer.label}"))
    while reply := typer.prompt("Type a number, or press Enter to skip", "", show_default=False):
        if reply.strip() in answers:
            return answers[reply.strip()].changes
    return ()
