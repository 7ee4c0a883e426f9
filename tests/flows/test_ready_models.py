"""Building models ahead of the steps changes no mart."""

from benchmarks.same_marts import differences
from wearline.data.example import write_example
from wearline.flows import running
from wearline.flows.ready_models import ready_models


def test_marts_are_the_same_if_models_are_built_as_early_as_can_be(plant, monkeypatch):
    def build_at_once(context):
        for model in ready_models(context):
            context.models.build(model.name)
            early.append(model.name)

    early = []
    write_example(plant.root)
    for name, start in (("late", lambda context: None), ("early", build_at_once)):
        monkeypatch.setattr(running, "start_ready_models", start)
        plant.run()
        plant.project.warehouse.replace(plant.root / f"{name}.duckdb")
        plant.project.store.unlink()
        plant.project.state.unlink()
    assert {"events", "lifetimes", "pm_compliance"} <= set(early)
    assert differences(plant.root / "late.duckdb", plant.root / "early.duckdb")[1] == {}
