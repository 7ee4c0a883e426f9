"""Deployments of 0.1 name `flows.service.flow.unattended_run`."""

import site
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest
from prefect.flows import load_flow_from_entrypoint

from wearline.flows.service.flow import unattended_run

ROOT = Path(__file__).parents[3]
ENTRYPOINT = "flows.service.flow.unattended_run"


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """As in an install: the file that the wheel puts in site-packages is read, and no checkout."""
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    (source,) = (s for s, t in build["targets"]["wheel"]["force-include"].items() if ".pth" in t)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    monkeypatch.setattr(sys, "path", [p for p in sys.path if not Path(p, "flows").exists()])
    monkeypatch.chdir(tmp_path)
    site.addpackage(ROOT, source, set())
    yield tmp_path
    for name in [name for name in sys.modules if name.partition(".")[0] == "flows"]:
        del sys.modules[name]


def test_prefect_finds_the_flow_under_its_old_name(installed):
    assert load_flow_from_entrypoint(ENTRYPOINT) is unattended_run


@pytest.mark.parametrize("own_packages", [["flows"], ["flows", "flows/service"]])
def test_it_does_beside_the_users_own_flows_which_keep_working(installed, own_packages):
    for package in own_packages:
        (installed / package).mkdir()
        (installed / package / "__init__.py").write_text("OWNER = 'user'")
    (installed / "flows/etl.py").write_text("import prefect\n@prefect.flow\ndef load(): ...")

    assert load_flow_from_entrypoint(ENTRYPOINT) is unattended_run
    assert load_flow_from_entrypoint("flows.etl.load").name == "load"
    assert {sys.modules[name.replace("/", ".")].OWNER for name in own_packages} == {"user"}


def test_outside_prefect_the_name_stays_free(installed, monkeypatch):
    monkeypatch.delitem(sys.modules, "prefect")
    assert find_spec("flows") is None
