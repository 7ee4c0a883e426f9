import os
import socket

import psutil
import pytest
from pydantic import ValidationError

from tests.flows.operations import listening_hosts, results_of, still_running
from wearline.data.example import write_example
from wearline.flows import cluster
from wearline.flows.cluster import open_cluster
from wearline.flows.launch import launch
from wearline.flows.run_context import RunRequest
from wearline.schemas.errors import UsageError, WearlineError
from wearline.schemas.settings.cluster import ClusterSettings


def map_partitions(settings, function, partitions):
    with open_cluster(settings) as map_function:
        return map_function(function, partitions)


@pytest.fixture
def distributed(monkeypatch, tmp_path):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    return pytest.importorskip("distributed", reason="the dask extra is not installed")


def test_two_dask_workers_give_exactly_the_local_results(distributed, example, plant, capfd):
    write_example(plant.root)
    with plant.project.settings_file.open("a", encoding="utf-8") as settings:
        settings.write("\n[cluster]\ndask = 2\n")
    others = set(psutil.Process().children(recursive=True))
    ours_before = listening_hosts([psutil.Process()])
    seen = {}

    def look_at_the_cluster(step):
        if step.name == "publish":
            (scheduler,) = (s for s in distributed.Scheduler._instances if s.workers)
            seen["workers"] = [psutil.Process(worker.pid) for worker in scheduler.workers.values()]
            seen["functions"] = " ".join(scheduler.task_prefixes)
            seen["hosts"] = listening_hosts([psutil.Process(), *seen["workers"]]) - ours_before

    launch(RunRequest(plant.root), look_at_the_cluster)

    assert len(set(seen["workers"]) - others - {psutil.Process()}) == 2
    for heavy_work in ("guarded", "assess_batch", "compare_strategies"):  # The first parses.
        assert heavy_work in seen["functions"]
    assert seen["hosts"] <= {"127.0.0.1"}
    assert not still_running(seen["workers"])
    assert capfd.readouterr().err == ""
    assert results_of(plant) == results_of(example)


def test_an_existing_scheduler_keeps_order_and_errors_and_is_left_running(distributed):
    def refuse(name):
        raise UsageError(f"{name} is wrong")

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as running:
        settings = ClusterSettings(dask=running.scheduler_address)
        with open_cluster(settings) as map_function:
            assert map_function(abs, range(0, -20, -1)) == list(range(20))
            with pytest.raises(UsageError, match="the log is wrong"):
                map_function(refuse, ["the log"])
        assert running.scheduler.n_tasks >= 20
        assert map_partitions(settings, abs, [-1]) == [1]


def test_a_scheduler_that_is_not_there_is_named(distributed):
    import dask

    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(WearlineError, match=f"{address}.*remove the setting"):
            map_partitions(ClusterSettings(dask=address), abs, [1])


def test_without_the_setting_the_work_stays_in_this_process():
    assert map_partitions(ClusterSettings(), lambda n: (n, os.getpid()), [2, 1]) == [
        (2, os.getpid()),
        (1, os.getpid()),
    ]


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(UsageError, match=r"pip install.*\[dask\]"):
        map_partitions(ClusterSettings(dask=2), abs, [1])


@pytest.mark.parametrize("value", [0, -1, True, 2.5, "4", "scheduler", "http://scheduler:8787"])
def test_a_wrong_setting_shows_both_forms(value):
    with pytest.raises(ValidationError, match=r"number of local workers.*address of a scheduler"):
        ClusterSettings(dask=value)
