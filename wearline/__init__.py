"""Wearline: from maintenance logs to life models, PM plans and availability reports.

The names load on first use, so that the command line starts without NumPy and pandas.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

# Where git writes links as text files (Windows), a checkout's subpackages are one folder up.
if Path(__file__).with_name("flows").is_file():
    __path__.append(str(Path(__file__).parents[1]))

_SUBJECTS = ("project", "life", "outages", "pm", "maintainability", "systems", "forecast")

if TYPE_CHECKING:
    from wearline.api.forecast import *  # noqa: F403
    from wearline.api.life import *  # noqa: F403
    from wearline.api.maintainability import *  # noqa: F403
    from wearline.api.outages import *  # noqa: F403
    from wearline.api.pm import *  # noqa: F403
    from wearline.api.project import *  # noqa: F403
    from wearline.api.systems import *  # noqa: F403

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("wearline")
        modules = (import_module(f"wearline.api.{subject}") for subject in _SUBJECTS)
        if name == "__all__":
            return sorted(public for module in modules for public in module.__all__)
        for module in () if name.startswith("_") else modules:
            if name in module.__all__:
                return getattr(module, name)
        raise AttributeError(f"module 'wearline' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
