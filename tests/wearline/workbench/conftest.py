import httpx
import pytest

from wearline.workbench.server import serving


@pytest.fixture
def address(plant):
    with serving(plant.project) as address:
        yield address


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address.url, trust_env=False, timeout=120) as client:
        yield client
