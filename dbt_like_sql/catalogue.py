"""Finds the SQL models and reads the contract beside each."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LAYERS = ("staging", "intermediate", "marts")


@dataclass(frozen=True)
class Column:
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
    columns: tuple[Column, ...]
    tests: dict[str, str]

    @property
    def is_mart(self) -> bool:
        return self.layer == "marts"


def read_model(sql_path: Path, layer: str) -> Model:
    contract = tomllib.loads(sql_path.with_suffix(".toml").read_text(encoding="utf-8"))
    return Model(
        name=sql_path.stem,
        layer=layer,
        select=sql_path.read_text(encoding="utf-8").strip().removesuffix(";"),
        grain=contract["grain"],
        key=tuple(contract.get("key", ())),
        not_null=tuple(contract.get("not_null", ())),
        is_view=contract.get("materialize") == "view",
        columns=tuple(Column(name, *spec) for name, spec in contract.get("columns", {}).items()),
        tests=contract.get("tests", {}),
    )


@cache
def our_models() -> dict[str, Model]:
    root = Path(__file__).parent
    return {
        path.stem: read_model(path, layer)
        for layer in LAYERS
        for path in sorted((root / layer).rglob("*.sql"), key=lambda path: path.name)
    }


def our_marts() -> list[Model]:
    return [model for model in our_models().values() if model.is_mart]
