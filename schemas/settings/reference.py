"""Lists the settings with their defaults and notes, for the template and the manual."""

import ast
import inspect
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from wearline.schemas.settings import Settings
from wearline.schemas.settings.loading import sections_in


@dataclass(frozen=True)
class Key:
    name: str
    default: str | None
    """As TOML; None where there is none."""
    note: str


@dataclass(frozen=True)
class SectionReference:
    header: str
    """Such as `[life]` or `[[source]]`; empty for the top of the file."""
    note: str
    keys: list[Key]


def settings_reference(
    section: type[BaseModel] = Settings, path: str = "", repeats: bool = False
) -> Iterator[SectionReference]:
    fields = section.model_fields
    inner = {name: found for name, field in fields.items() if (found := _subsection(field))}
    header = path and (f"[[{path}]]" if repeats else f"[{path}]")
    notes = _docstrings(section)
    keys = [_key(name, f, notes.get(name)) for name, f in fields.items() if name not in inner]
    yield SectionReference(header, _one_line(section.__doc__), keys)
    for name, subsection in inner.items():
        is_list = get_origin(fields[name].annotation) in (tuple, list)
        yield from settings_reference(subsection, f"{path}.{name}".lstrip("."), is_list)


def _subsection(field: FieldInfo) -> type[BaseModel] | None:
    return (
        None if get_origin(field.annotation) is dict else next(sections_in(field.annotation), None)
    )


def _docstrings(section: type[BaseModel]) -> dict[str, str]:
    """Pydantic could read them as each class is made, but every run would then wait for it."""
    found = {}
    for kind in reversed(section.__mro__[: section.__mro__.index(BaseModel)]):
        (definition,) = ast.parse(inspect.getsource(kind)).body
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(note))):
                    found[name] = note
    return found


def _key(name: str, field: FieldInfo, note: str | None) -> Key:
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    value = to_jsonable_python(default)
    text = None if value is None or value in ({}, []) else json.dumps(value)
    return Key(field.alias or name, text, _one_line(field.description or note))


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())
