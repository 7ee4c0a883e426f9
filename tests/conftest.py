import gc
import os
from pathlib import Path

# As the command does, and before NumPy is loaded: idle BLAS threads spin on the other test's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
gc.set_threshold(100_000)

import pytest  # noqa: E402

from tests.plant import Plant  # noqa: E402
from wearline.data.example import write_example  # noqa: E402
from wearline.dbt_like_sql import runner  # noqa: E402
from wearline.flows import inbox  # noqa: E402

# Tests must not reach a Prefect server that the developer happens to use.
os.environ.pop("PREFECT_API_URL", None)
# Their files are whole when a run starts, so it need not wait to see them settle.
inbox.SETTLE_SECONDS = 0.0
runner.TEST_COSTLY_KEYS = True
_SLOWEST_FILES = ("test_serve.py", "test_manual.py", "test_kill.py", "test_browser.py")


def pytest_collection_modifyitems(items):
    """A slow file that starts last would leave the other worker idle."""
    items.sort(key=lambda item: item.path.name not in _SLOWEST_FILES)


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
