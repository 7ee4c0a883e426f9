"""Finds the SQL models and reads the contract beside each."""

import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from wearline.schemas.terms import HOURS_PER_YEAR

LAYERS = ("staging", "intermediate", "marts")
_ROOT = Path(__file__).parent
_COMMENT = re.compile(r"--.*")
_INPUT_READ = re.compile(r"\b(?:from|join)\s+((?:store|computed)\.\w+)")
_MODEL_READ = re.compile(r"\b(?:from|join)\s+((?:stg|int)_\w+)")


@dataclass(frozen=True)
class ModelColumn:
    name: str
    sql_type: str
    note: str


@dataclass(frozen=True)
class Model:
    """One SELECT and its contract. Each test is a condition that no row may make false."""

    name: str
    layer: str
    select: str
    grain: str
    key: tuple[str, ...]
    not_null: tuple[str, ...]
    is_view: bool
    columns: tuple[ModelColumn, ...]
    tests: dict[str, str]
    columns_of: str | None = None
    """The mart whose column types an intermediate model takes."""
    key_is_costly: bool = False
    """Whether only the test suite checks the key, as for a view or a table with a row an event."""
    is_stored_once: bool = False
    """True of a model that is written straight into its mart, and of that mart."""

    @property
    def is_mart(self) -> bool:
        return self.layer == "marts"

    @cached_property
    def inputs(self) -> set[str]:
        """The tables of the store and of `computed` that it reads itself."""
        return set(_INPUT_READ.findall(_COMMENT.sub("", self.select)))

    @cached_property
    def reads(self) -> list[str]:
        """The models that it reads. None reads a mart, so their prefixes tell them apart."""
        return sorted(set(_MODEL_READ.findall(_COMMENT.sub("", self.select))))


def read_model(sql_path: Path, layer: str) -> Model:
    contract = tomllib.loads(sql_path.with_suffix(".toml").read_text(encoding="utf-8"))
    is_view = contract.get("materialize") == "view"
    return Model(
        name=sql_path.stem,
        layer=layer,
        select=sql_path.read_text(encoding="utf-8").strip().removesuffix(";"),
        grain=contract["grain"],
        key=tuple(contract.get("key", ())),
        not_null=tuple(contract.get("not_null", ())),
        is_view=is_view,
        columns=tuple(
            ModelColumn(name, *spec) for name, spec in contract.get("columns", {}).items()
        ),
        tests=contract.get("tests", {}),
        columns_of=contract.get("columns_of"),
        key_is_costly=is_view or contract.get("test_key") == "suite",
        is_stored_once=contract.get("materialize") == "mart",
    )


@cache
def our_models() -> dict[str, Model]:
    models = {
        path.stem: read_model(path, layer)
        for layer in LAYERS
        for path in sorted((_ROOT / layer).rglob("*.sql"), key=lambda path: path.name)
    }
    for name, model in list(models.items()):
        if model.columns_of:
            mart = models[model.columns_of]
            models[name] = replace(model, columns=mart.columns)
            if model.is_stored_once:
                models[mart.name] = replace(mart, is_stored_once=True)
    return models


@cache
def our_macros() -> str:
    """The statements that define the formulas which several models share."""
    paths = sorted((_ROOT / "macros").glob("*.sql"))
    year = f"create macro hours_per_year() as {HOURS_PER_YEAR:g};"
    return "\n".join([year, *(path.read_text(encoding="utf-8") for path in paths)])


def our_marts() -> list[Model]:
    return [model for model in our_models().values() if model.is_mart]
