"""An extra that fails does not stop the rest from being published."""

import pytest

from wearline.flows.run_context import RunRequest
from wearline.flows.running import run_pipeline
from wearline.flows.steps import actions, decisions, forecast, mttr, pm, returns, systems

# For each extra: a function that it calls, and a mart that it leaves empty.
EARLIER = [
    (forecast, "run_backtest", "failure_risks"),
    (pm, "curve_table", "pm_curves"),
    (pm, "linked_groups", "pm_linked"),
    (mttr, "allocate_fleet", "mttr_allocations"),
    (systems, "model_plant", "system_models"),
    (returns, "rank_returns", "availability_returns"),
]
LATER = [(actions, "_put", "actions"), (decisions, "fields", "decisions")]


@pytest.mark.parametrize("extras", [EARLIER, LATER])
def test_the_plan_is_published_without_the_extras_that_fail(plant, monkeypatch, extras):
    monkeypatch.delenv("WEARLINE_DEBUG", raising=False)
    for step, function, _ in extras:
        monkeypatch.setattr(step, function, lambda *_, **__: 1 / 0)
    rows = "".join(f"P1,2024-0{month}-01 08:00,2024-0{month}-01 10:00\n" for month in range(1, 8))
    plant.write("inbox/log.csv", "asset_id,started_at,ended_at\n" + rows)

    result = run_pipeline(RunRequest(plant.root))

    assert result.exit_status == 0
    assert result.report_path.is_file()
    assert plant.query("from asset_kpis").downtime_hours.tolist() == [14]
    assert len(plant.query("from pm_policies")) == 1
    left_out = plant.query("from notes where topic = 'left out'").message
    assert left_out.str.contains("ZeroDivisionError").tolist() == [True] * len(extras)
    for _, _, mart in extras:
        assert plant.query(f"from {mart}").empty
        assert left_out.str.contains(mart).any()
