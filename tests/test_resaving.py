"""Saving a log another way, reordering it or splitting it across deliveries changes no result."""

import random
from datetime import UTC, datetime

import pandas as pd
import pyarrow.parquet as pq
import pytest

from tests.saved_logs import FORMATS, ZONE, make_events, save
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.opening import LogParams
from wearline.transforms.logs.reading import read_log

RESULTS = {
    "events": "event_id, asset_id, component, started_at, ended_at, kind, cost, outage_mode",
    "outages": "asset_id, started_at, ended_at, downtime_hours, is_planned, outage_mode",
    "asset_kpis": "*",
    "monthly_kpis": "*",
    "life_models": "*",
    "pm_policies": "*",
    "availability_returns": "*",
}


@pytest.mark.parametrize(("seed", "form"), list(enumerate([*FORMATS * 3, *["csv"] * 18])))
def test_any_saved_form_reads_back_to_the_same_events(tmp_path, seed, form):
    rng = random.Random(seed)
    events = make_events(rng, 40)
    (path := tmp_path / f"log.{form}").write_bytes(save(events, rng, form))
    params = LogParams(path.name, None, ZONE, IntakeSettings(), datetime(2026, 1, 1, tzinfo=UTC))
    summary = read_log(path, tmp_path / "rows", params)
    assert summary.rows_quarantined == 0
    rows = pq.read_table(tmp_path / "rows", filters=[("disposition", "=", "loaded")])
    assert rows.select(list(events[0])).to_pylist() == events
    assert all(rows["records_end"].to_pylist())


def results_of(plant, deliveries):
    """All but the last are in the inbox for a first run, and the last comes before a second."""
    plant.write("wearline.toml", f'timezone = "{ZONE}"')
    for number, (form, content) in enumerate(deliveries, 1):
        if 1 < number == len(deliveries):
            plant.run(until="take_in_logs")
        plant.write(f"inbox/log-{number}.{form}", content)
    plant.run()
    return {
        table: plant.query(f"select {columns} from {table} order by all")
        for table, columns in RESULTS.items()
    }


@pytest.fixture(scope="module")
def events():
    return make_events(random.Random(0), 120)


@pytest.fixture(scope="module")
def reference(make_plant, events):
    plain = pd.DataFrame(events).to_csv(index=False).encode()
    results = results_of(make_plant(), [("csv", plain)])
    assert results["life_models"].weibull_shape.notna().all()
    return results


@pytest.mark.parametrize("forms", [FORMATS[:3], FORMATS[3:]])
def test_shuffled_overlapping_deliveries_give_the_same_results(plant, events, reference, forms):
    rng = random.Random("".join(forms))
    shuffled = rng.sample(events, len(events))
    parts = [shuffled[:50], shuffled[35:90], shuffled[80:] + shuffled[:5] + shuffled[-2:]]
    deliveries = [(form, save(part, rng, form)) for form, part in zip(forms, parts, strict=True)]
    for table, frame in results_of(plant, deliveries).items():
        pd.testing.assert_frame_equal(frame, reference[table], check_exact=True, obj=table)
