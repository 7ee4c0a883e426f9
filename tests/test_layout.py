"""The code keeps the shape that docs/architecture.md describes."""

import ast
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "schemas": set(),
    "data": {"schemas"},
    "transforms": {"schemas"},
    "dbt_like_sql": {"schemas"},
    "flows": {"schemas", "data", "transforms", "dbt_like_sql"},
}
# Their sentences are captions, or errors that tell what is wrong with a user's file.
MAY_HOLD_SENTENCES = {"messages", "report", "logs", "registers"}
SENTENCE = re.compile(r"[A-Z]\S* (\S+ ){2,}\S+[.?]")
ARCHITECTURE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
WORDING_PART = ARCHITECTURE.partition("### Wording")[2].partition("###")[0]


@cache
def modules(package):
    paths = sorted((ROOT / package).rglob("*.py"))
    assert paths
    return {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def nodes(kind, *packages):
    for package in packages:
        for path, module in modules(package).items():
            yield from ((path, node) for node in ast.walk(module) if isinstance(node, kind))


def imports(package):
    for path, node in nodes(ast.Import | ast.ImportFrom, package):
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        yield from ((path, f"{prefix}{alias.name}".split(".")) for alias in node.names)


def sentences(node):
    """Those in its strings, apart from docstrings and errors."""
    if isinstance(node, ast.JoinedStr):
        parts = (part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
        node = ast.Constant("".join(parts))
    if isinstance(node, ast.Constant):
        if isinstance(node.value, str) and SENTENCE.fullmatch(node.value.strip()):
            yield node.value
    elif not is_docstring_or_error(node):
        for child in ast.iter_child_nodes(node):
            yield from sentences(child)


def is_docstring_or_error(node):
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    if isinstance(node, ast.FunctionDef):  # One that raises may put its error together in steps.
        return any(isinstance(part, ast.Raise) for part in ast.walk(node))
    return isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Error")


def loose_sentences(module):
    """Less those of the functions that word an error for others to raise."""
    raises = [node for node in ast.walk(module) if isinstance(node, ast.Raise)]
    in_errors = {n.id for node in raises for n in ast.walk(node) if isinstance(n, ast.Name)}
    rest = (node for node in module.body if getattr(node, "name", None) not in in_errors)
    return [sentence for node in rest for sentence in sentences(node)]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it(package):
    allowed = MAY_IMPORT[package] | {package}
    barred = {"tests", "benchmarks", "docs"}
    if package == "transforms":
        barred |= {"prefect", "duckdb", "sqlalchemy"}
    assert [
        (path, parts)
        for path, parts in imports(package)
        if parts[0] in barred or (parts[0] == "wearline" and set(parts[1:2]) - allowed)
    ] == []


def test_no_two_public_classes_share_a_name():
    homes = defaultdict(set)
    for package in (*MAY_IMPORT, "wearline"):
        for path, module in modules(package).items():
            for node in module.body:
                if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                    homes[node.name].add((ROOT / path).resolve())
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_label_is_the_name_of_a_class():
    """A rename can catch a word that users read, and make "Decision" into "DecisionRow"."""
    classes = {node.name for _, node in nodes(ast.ClassDef, "transforms")}
    joined = {name for name in classes if re.search("[a-z][A-Z]", name)}
    assert [
        (path, node.value)
        for path, node in nodes(ast.Constant, "transforms")
        if path.parts[1] in ("report", "messages") and node.value in joined
    ] == []


def test_no_transform_reads_the_clock():
    clocks = ("datetime.now", "date.today", "time.time", "Timestamp.now")
    calls = nodes(ast.Call, "transforms")
    assert [path for path, call in calls if ast.unparse(call.func).endswith(clocks)] == []


def test_every_note_comes_from_a_finding():
    """So each has a code. `Note(**stored)` only brings one back from the store."""
    assert {
        path.as_posix()
        for path, call in nodes(ast.Call, "flows", "transforms")
        if ast.unparse(call.func) == "Note" and call.args and "messages" not in path.parts
    } == set()


def test_steps_and_analyses_leave_sentences_to_the_messages():
    assert {
        path.as_posix(): found
        for path, module in (modules("transforms") | modules("flows/steps")).items()
        if path.parts[1] not in MAY_HOLD_SENTENCES and (found := loose_sentences(module))
    } == {}


def test_no_code_branches_on_a_sentence():
    def is_wording(node):
        text = ast.unparse(node)
        return text.endswith((".message", ".sentence()")) or any(sentences(node))

    packages = ("flows", "transforms", "wearline/commands", "wearline/workbench")
    assert [
        (path.as_posix(), node.lineno)
        for path, node in nodes(ast.Compare, *packages)
        if any(map(is_wording, [node.left, *node.comparators]))
    ] == []
    cuts = re.compile(r"(\bmessage|\.sentence\(\))\.(r?partition|r?split|r?find|startswith)")
    assert [
        (path.as_posix(), node.lineno)
        for path, node in nodes(ast.Attribute, *packages)
        if cuts.search(ast.unparse(node))
    ] == []


def test_the_architecture_page_names_real_files():
    rest = ARCHITECTURE.replace(WORDING_PART, "")
    named = re.findall(r"`((?:\w+/)+[\w.*]*)`", rest)
    named += [f"transforms/messages/{path}" for path in re.findall(r"`(\S+\.py)`", WORDING_PART)]
    assert len(named) > 50
    assert [path for path in named if not any(ROOT.glob(path.rstrip("/")))] == []


def test_a_bare_file_name_on_that_page_stands_beside_a_path_in_its_row():
    rows = re.findall(r"^\|.*\|(.+)\|$", ARCHITECTURE.replace(WORDING_PART, ""), re.MULTILINE)
    assert [
        name
        for row in rows
        for name in re.findall(r"`(?!name\.|wearline\.)(\w+\.(?:py|sql|toml))`", row)
        if not any((ROOT / folder / name).exists() for folder in re.findall(r"`((?:\w+/)+)", row))
    ] == []


def test_the_architecture_page_leaves_out_no_subject():
    folders = {
        path.parent.as_posix()
        for package in ("flows", "transforms")
        for path in modules(package)
        if len(path.parts) == 3
    }
    assert {folder for folder in folders if f"`{folder}/" not in ARCHITECTURE} == set()
