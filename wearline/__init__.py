"""Wearline: from maintenance logs to life models, PM plans and availability reports."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    import pkgutil

    if not name.startswith("_") and name not in ("cli", "api", "commands", "output", "terminal"):
        for found in pkgutil.iter_modules(import_module("wearline.api").__path__):
            module = import_module(f"wearline.api.{found.name}")
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(f"module 'wearline' has no attribute {name!r}")
