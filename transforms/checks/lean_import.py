"""Importing this imports Great Expectations, in about half the usual time.

It is for a process of our own: the library is left without its SQL sources and its charts, which
our checks do not use, but which a program that calls Wearline may.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy, deepcopy
from importlib import import_module
from types import ModuleType
from typing import Any

from pydantic.v1.fields import ModelField


def _copy_of(field: ModelField, memo: dict[int, Any]) -> ModelField:
    """Shares the field's types and validators, which nothing changes."""
    twin = ModelField.__new__(ModelField)
    for name in ModelField.__slots__:
        setattr(twin, name, getattr(field, name))
    twin.field_info, twin.class_validators = copy(field.field_info), dict(field.class_validators)
    twin.sub_fields = field.sub_fields and [_copy_of(each, memo) for each in field.sub_fields]
    twin.default = deepcopy(field.default, memo)
    return twin


@contextmanager
def _fields_copied_quickly() -> Iterator[None]:
    """Each of the library's 370 models deep-copies the fields of those that it inherits from."""
    ModelField.__deepcopy__ = _copy_of  # type: ignore[attr-defined]
    try:
        yield
    finally:
        del ModelField.__deepcopy__  # type: ignore[attr-defined]


@contextmanager
def _standing_in(name: str, module: ModuleType | None) -> Iterator[None]:
    """None makes the import fail, as if the package were not installed."""
    if name in sys.modules:
        yield
        return
    sys.modules[name] = module  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[name]


with (
    _fields_copied_quickly(),
    _standing_in("sqlalchemy", None),
    _standing_in("altair", ModuleType("altair")),
):
    import_module("great_expectations")
