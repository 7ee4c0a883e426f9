"""An extra that fails does not stop the rest from being published."""

from wearline.flows.run_context import RunRequest
from wearline.flows.running import run_pipeline
from wearline.flows.steps import forecast, systems


def test_the_plan_is_published_without_the_forecasts_and_system_curves(plant, monkeypatch):
    monkeypatch.delenv("WEARLINE_DEBUG", raising=False)
    monkeypatch.setattr(forecast, "run_backtest", lambda *_, **__: 1 / 0)
    monkeypatch.setattr(systems, "model_plant", lambda *_: 1 / 0)
    rows = "".join(f"P1,2024-0{month}-01 08:00,2024-0{month}-01 10:00\n" for month in range(1, 8))
    plant.write("inbox/log.csv", "asset_id,started_at,ended_at\n" + rows)

    result = run_pipeline(RunRequest(plant.root))

    assert result.exit_status == 0
    assert result.report_path.is_file()
    assert plant.query("from asset_kpis").downtime_hours.tolist() == [14]
    assert len(plant.query("from pm_policies")) == 1
    assert plant.query("from failure_risks").empty
    assert plant.query("from system_models").empty
    left_out = plant.query("from notes where code = 'step_left_out'").message
    assert left_out.str.contains("ZeroDivisionError").tolist() == [True, True]
