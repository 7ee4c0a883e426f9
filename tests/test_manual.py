"""Runs the manual's examples."""

import re
import shlex
from pathlib import Path

import pytest

import wearline
from docs.generate import pages
from tests.command_line import wearline_command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """Each fenced block as (language, file name or '', text)."""
    return re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"))


def of_language(page, language):
    return [text for found, _, text in blocks(page) if found == language]


def test_the_reference_pages_match_their_definitions():
    stale = [path.name for path, text in pages().items() if path.read_text("utf-8") != text]
    assert not stale, "run `python -m docs.generate`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "query", of_language(ROOT / "docs/cookbook.md", "sql"), ids=lambda q: q[:40]
)
def test_each_cookbook_query_finds_something_in_the_example(example, query):
    assert len(wearline.sql(query, example.root)) > 0


@pytest.mark.parametrize(
    "page", [p for p in PAGES if of_language(p, "python")], ids=lambda p: p.name
)
def test_python_examples_run_and_use_public_names_only(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(of_language(page, "python"))
    assert not re.search(r"(from|import) (flows|transforms|schemas|dbt_like_sql|data)\b", code)
    exec(compile(code, page.name, "exec"), {})


@pytest.mark.parametrize("page", [p for p in PAGES if of_language(p, "toml")], ids=lambda p: p.name)
def test_settings_examples_are_valid(page, plant):
    for _, name, text in (block for block in blocks(page) if block[0] == "toml"):
        if name in ("", "wearline.toml"):
            plant.write("wearline.toml", text)
            assert plant.project.load_settings().model_fields_set


def test_the_tutorial_goes_as_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, name, text in blocks(ROOT / "docs/tutorial.md"):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        for line in text.splitlines() if language == "console" else ():
            program, *arguments = shlex.split(line.removeprefix("$ "))
            if program == "cd":
                monkeypatch.chdir(*arguments)
            else:
                done = wearline_command(*arguments)
                assert done.returncode == 0 or "--set date_order=dmy" in done.stderr, done.stderr
    assert wearline.sql("from quarantine").row_number.tolist() == [7]
    seal = wearline.sql(
        "from life_models join pm_policies using (component) where component = 'seal'"
    )
    assert seal[["failures", "policy"]].values.tolist() == [[2, "run_to_failure"]]
