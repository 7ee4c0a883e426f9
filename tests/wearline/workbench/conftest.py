import shutil
from contextlib import contextmanager

import httpx
import pytest

from tests.pump_log import LAST, as_csv, pump_rows
from wearline.workbench.server import serving


def _client_for(address):
    return httpx.Client(base_url=address.url, trust_env=False, timeout=120)


@pytest.fixture
def address(plant):
    with serving(plant.project) as address:
        yield address


@pytest.fixture
def client(address):
    with _client_for(address) as client:
        yield client


@pytest.fixture(scope="session")
def pumps(make_plant):
    """After a run. Do not change it."""
    plant = make_plant()
    plant.write("inbox/pumps <b>.csv", as_csv(pump_rows()))
    plant.run(LAST)
    return plant


@pytest.fixture(scope="module")
def viewer(pumps):
    with serving(pumps.project) as address, _client_for(address) as client:
        yield client


@pytest.fixture(scope="session")
def own_pumps(pumps, make_plant):
    """Gives a copy of `pumps` to change, with a client of its workbench."""

    @contextmanager
    def copy():
        plant = make_plant()
        shutil.copytree(pumps.root, plant.root, dirs_exist_ok=True, symlinks=True)
        with serving(plant.project) as address, _client_for(address) as client:
            yield plant, client

    return copy
