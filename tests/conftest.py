import os
from pathlib import Path

import pytest

from tests.plant import Plant
from wearline.data.example import write_example
from wearline.dbt_like_sql import runner
from wearline.flows import inbox

# Tests must not reach a Prefect server that the developer happens to use.
os.environ.pop("PREFECT_API_URL", None)
# Their files are whole when a run starts, so it need not wait to see them settle.
inbox.SETTLE_SECONDS = 0.0
runner.TEST_COSTLY_KEYS = True


@pytest.fixture(scope="session")
def make_plant(tmp_path_factory):
    plants = []

    def make():
        plants.append(Plant(tmp_path_factory.mktemp("plant")))
        return plants[-1]

    yield make
    for plant in plants:
        plant.close()


@pytest.fixture
def plant(make_plant):
    plant = make_plant()
    yield plant
    plant.close()


@pytest.fixture(scope="session")
def example(make_plant):
    """The example plant after a full run, with its `truth` and `result`. Do not change it."""
    plant = make_plant()
    plant.truth = write_example(plant.root)
    plant.result = plant.run()
    return plant


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public logs are not in ../shared/data")
    return folder
