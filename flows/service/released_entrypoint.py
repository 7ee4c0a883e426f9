"""Keeps deployments working whose entrypoint is `flows.service.flow.unattended_run`.

Version 0.1 registered that name, and a work pool goes on running it after an upgrade. Its process
imports nothing of ours beforehand, so `wearline.pth` asks this module about those three names. It
does so only under Prefect, and after the usual search, so a user's own `flows` always comes first.
"""

from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType

_FLOW_MODULE = "flows.service.flow"


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ == _FLOW_MODULE:
            flow = import_module(f"wearline.{_FLOW_MODULE}").unattended_run
            vars(module)["unattended_run"] = flow


def find_spec(name: str) -> ModuleSpec:
    return ModuleSpec(name, _Alias(), is_package=name != _FLOW_MODULE)
