"""Writes the reference pages from the definitions that the product itself uses.

Run `python -m docs.generate` after changing a setting, a register, a mart's contract or a term.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path

import wearline
from wearline.dbt_like_sql.catalogue import our_marts
from wearline.schemas.registers import RegisterColumn, registers
from wearline.schemas.settings.reference import settings_reference
from wearline.transforms.messages.glossary import TERMS

_MARK = "<!-- Written by `python -m docs.generate`. Edit the definitions, not this page. -->"


def pages() -> dict[Path, str]:
    writers = {
        "settings": _settings,
        "registers": _registers,
        "dictionary": _dictionary,
        "api": _api,
        "glossary": _glossary,
    }
    return {
        Path(__file__).with_name(f"{name}.md"): "\n\n".join([_MARK, *write()]) + "\n"
        for name, write in writers.items()
    }


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |" for line in lines)


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "`wearline.toml`, in the project folder, is optional, and so is each section. An unknown "
        "key is an error. [Logs](logs.md) has examples of `[[source]]`, and "
        "[returns](returns.md) of `[[scenario]]`."
    )
    for section in settings_reference():
        yield f"## `{section.header}`" if section.header else "## At the top of the file"
        yield section.note
        if section.keys:
            rows = [
                (f"`{k.name}`", f"`{k.default}`" if k.default else "", k.note) for k in section.keys
            ]
            yield _table(("Key", "Default", "Meaning"), rows)


def _registers() -> Iterator[str]:
    yield "# Registers"
    yield (
        "A register is a table in `registers/`, named as below, in any form that a [log](logs.md) "
        "may have. All are optional, as is every column but the keys, which are bold. "
        "`wearline init` writes empty ones."
    )
    yield (
        "Names of assets, types and components match whatever their case, and take the register's "
        "spelling. With no register and no such column in the log, the asset type is `all` and the "
        "component is `whole asset`. Lives and intervals are in operating hours; all costs are in "
        "one currency. Columns of your own are passed over, but one that looks like a misspelling "
        "of ours stops the run, as does a value out of range: a wrong register would quietly skew "
        "the plan."
    )
    for name, register in registers().items():
        yield f"## `{name}`"
        yield register.note
        rows = [
            (f"**`{column}`**" if column in register.keys else f"`{column}`", _values(d), d.note)
            for column, d in register.columns.items()
        ]
        yield _table(("Column", "Values", "Meaning"), rows)


def _values(column: RegisterColumn) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    kind = {"whole": "whole number", "flag": "yes or no", "time": "date or time"}
    bounds = ((">", column.above), ("≥", column.least), ("≤", column.most), ("<", column.below))
    limits = [f"{sign} {bound:g}" for sign, bound in bounds if bound is not None]
    return ", ".join([kind.get(column.type, column.type), *limits])


def _dictionary() -> Iterator[str]:
    yield "# Data dictionary"
    yield (
        "The tables of `warehouse.duckdb`, which carries the same notes as COMMENTs. NULL means "
        "unknown, never zero. Later releases may add tables and columns, so select columns by name."
    )
    yield ", ".join(f"[{mart.name}](#{mart.name})" for mart in our_marts())
    for mart in our_marts():
        yield f"## {mart.name}"
        yield mart.grain + (f" Key: `{'`, `'.join(mart.key)}`." if mart.key else "")
        rows = [(f"`{column.name}`", column.sql_type, column.note) for column in mart.columns]
        yield _table(("Column", "Type", "Meaning"), rows)


_API_EXAMPLE = """```python
import wearline

result = wearline.demo("plant")  # or wearline.run("plant", ["export.xlsx"], as_of="2025-06-30")
print(result.report_path, result.refused)

plan = wearline.sql("from pm_policies where asset_type = ?", "plant", ["slurry pump"])
print(plan[["component", "policy", "interval_hours"]])
```"""
_API_PAGES = {
    "project": "[Projects](store.md)",
    "life": "[Life models](life.md)",
    "outages": "[Outage modes](outages.md) and [returns](returns.md)",
    "pm": "[PM](pm.md)",
    "maintainability": "[MTTR](mttr.md)",
    "systems": "[Systems](systems.md)",
    "forecast": "[Forecasts](forecasts.md)",
}


def _api() -> Iterator[str]:
    yield "# Python API"
    yield (
        "Everything public is a name in `wearline`; the other packages may change. Times are in "
        "hours. A failed run raises `WearlineError`, and wrong input its subclass `UsageError`. "
        "The linked pages have examples, and `help(wearline.fit_life)` gives the details."
    )
    yield _API_EXAMPLE
    for subject, title in _API_PAGES.items():
        names = import_module(f"wearline.api.{subject}").__all__
        members = {name: getattr(wearline, name) for name in names}
        functions = [(n, m) for n, m in members.items() if not inspect.isclass(m)]
        yield f"## {title}"
        rows = [(f"`{name}({_arguments(member)})`", _summary(member)) for name, member in functions]
        yield _table(("Function", "Does"), rows)
        if classes := [f"`{name}`" for name, member in members.items() if inspect.isclass(member)]:
            yield f"Types: {', '.join(classes)}."


def _arguments(function: Callable[..., object]) -> str:
    parameters = inspect.signature(function).parameters.values()
    required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    return ", ".join(required + ["..."] * (len(required) < len(parameters)))


def _summary(function: Callable[..., object]) -> str:
    return " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())


_MANUAL_TERMS = {
    "As-of time": "The moment up to which a run uses the logs. Ages and due dates count from it.",
    "Asset": "One machine or piece of equipment, such as the pump P-101. Assets of one type are "
    "analysed together.",
    "CMMS": "A computerised maintenance management system, such as SAP PM or Maximo.",
    "Component": "A part of an asset that fails and is repaired by itself, such as its seal.",
    "Delivery": "One file, or one pull from a database, that Wearline took in.",
    "Event": "One job, stop or alarm in a log. A later delivery can correct it.",
    "Log": "An export of work orders, stops or alarms, with a row for each.",
    "Mart": "A table of results in the warehouse. The [data dictionary](dictionary.md) lists them.",
    "Quarantine": "The rows that could not be used, each with its reason.",
    "Reading": "How Wearline understands a log: which column is the asset, the start and so on.",
    "Register": "A small table in which you give facts that the log lacks, such as costs.",
    "Service visit": "A stop at which someone comes to an asset for another fault. The policy "
    "`first_call_after` replaces a part at the first such visit after a set age.",
    "Source": "One kind of log, such as the work orders or the alarms of one plant.",
    "Warehouse": "The DuckDB file that holds the results, `warehouse.duckdb`.",
}


def _glossary() -> Iterator[str]:
    def terms(meanings: dict[str, str]) -> str:
        rows = [(f"**{name}**", meaning) for name, meaning in sorted(meanings.items())]
        return _table(("Term", "Meaning"), rows)

    yield "# Glossary"
    yield "## Words in the manual"
    yield terms(_MANUAL_TERMS)
    yield "## Words in the report"
    yield (
        "The report ends with the same definitions. The formulas are Wearline's own, and claim to "
        "follow no standard. PM means preventive maintenance."
    )
    yield terms({term.name: term.meaning for term in TERMS.values()})


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
