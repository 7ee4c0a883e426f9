"""The KPI reference cases, one asset each, and a simulation counted minute by minute."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

START = datetime(2024, 1, 1)


def at(hours):
    return "" if hours is None else (START + timedelta(hours=hours)).isoformat(" ")


def log(rows):
    lines = (
        f"{a},{at(start)},{at(end)},{kind},job {i}" for i, (a, start, end, kind) in enumerate(rows)
    )
    return "\n".join(["asset_id,started_at,ended_at,kind,code", *lines])


@pytest.fixture(scope="module")
def cases(make_plant):
    plant = make_plant()
    plant.write("wearline.toml", "observed_from = 2024-01-01")
    c, p = "corrective", "preventive"
    rows = [
        *[("mtbf", 100, 110, c), ("mtbf", 300, 310, c), ("mtbf", 1001, 1005, c)],
        *[("overlap", 2, 18, c), ("overlap", 6, 20, c)],
        *[("mixed", 10, 20, p), ("mixed", 15, 25, c)],
        *[("open", 100, 104, c), ("open", 200, 208, c), ("open", 970, None, c)],
        ("month-end", 30 * 24 + 20, 31 * 24 + 6, c),
        *[("stale", 50, None, c), ("stale", 500, 504, c)],
        ("cut", 990, 1020, c),
        *[("HALF", 100, 110, c), ("half", 300, 310, c)],
        *[("late", 100, 110, c), ("late", 600, 610, c)],
    ]
    plant.write("inbox/log.csv", log(rows))
    plant.write(
        "registers/assets.csv",
        f"""
        asset_id,in_service_at,retired_at,utilisation
        overlap,,2024-01-02,
        quiet,,,
        Half,,,50%
        late,{at(500)},,
        """,
    )
    plant.run(as_of=at(1000), until="classify_outages")
    plant.kpis = plant.query("from asset_kpis").set_index("asset_id")
    return plant


def test_mtbf_is_operating_time_over_failures_and_ignores_what_follows_the_as_of_time(cases):
    assert cases.kpis.loc["mtbf", ["failures", "mtbf_hours"]].tolist() == [2, 490]


def test_overlapping_events_are_one_outage(cases):
    row = cases.kpis.loc["overlap"]
    assert (row.outages, row.downtime_hours, row.availability) == (1, 18, 0.25)
    assert len(cases.query("from events where asset_id = 'overlap'")) == 2


def test_hours_of_both_planned_and_unplanned_work_count_once_as_unplanned(cases):
    row = cases.kpis.loc["mixed"]
    assert (row.downtime_hours, row.unplanned_hours, row.planned_hours) == (15, 10, 5)


def test_an_open_outage_adds_downtime_but_stays_out_of_mttr(cases):
    assert cases.kpis.loc["open", ["mttr_hours", "downtime_hours"]].tolist() == [6, 42]


def test_an_end_after_the_as_of_time_is_not_known_yet(cases):
    row = cases.query("from outages where asset_id = 'cut'").iloc[0]
    assert row.is_open
    assert row.downtime_hours == 10
    assert pd.isna(row.ended_at)


def test_hours_split_at_the_month_end_and_the_outage_counts_where_it_began(cases):
    months = cases.query("from monthly_kpis where asset_id = 'month-end' order by month")
    assert months.downtime_hours.tolist() == [4, 6]
    assert months.outages.tolist() == [1, 0]


def test_an_outage_open_too_long_has_unknown_duration_and_is_flagged(cases):
    row = cases.kpis.loc["stale"]
    assert (row.outages, row.untimed_outages, row.downtime_hours) == (2, 1, 4)
    assert "stale" in cases.query("from notes where topic = 'open outages'").message.item()


def test_a_registered_asset_without_events_is_exposure(cases):
    assert cases.kpis.loc["quiet", ["uptime_hours", "availability"]].tolist() == [1000, 1]


def test_utilisation_scales_operating_time_and_case_does_not_split_an_asset(cases):
    assert cases.kpis.loc["Half", ["failures", "mtbf_hours"]].tolist() == [2, 245]


def test_the_in_service_date_narrows_the_window(cases):
    assert cases.kpis.loc["late", ["failures", "uptime_hours"]].tolist() == [1, 490]


def test_a_log_without_ends_has_no_availability(plant):
    plant.write("inbox/log.csv", "asset_id,started_at\nA,2024-01-01\nA,2024-01-21\n")
    plant.write("registers/assets.csv", "asset_id\nA\nquiet\n")
    plant.run(until="classify_outages")
    for mart in ("asset_kpis", "monthly_kpis"):
        kpis = plant.query(f"from {mart}")
        assert kpis[["availability", "downtime_hours", "mttr_hours"]].isna().all(axis=None)
    assert not plant.query("from outages").is_open.any()


def test_clock_changes_and_months_follow_the_time_zone(plant):
    plant.write("wearline.toml", 'timezone = "Europe/London"')
    plant.write(
        "inbox/log.csv",
        """
        asset_id,started_at,ended_at
        june,2024-05-31 23:00,2024-06-01 02:00
        autumn,2024-10-27 00:30,2024-10-27 02:30
        """,
    )
    plant.run(until="classify_outages")
    down = plant.query("from monthly_kpis where downtime_hours > 0 order by month")
    assert down.downtime_hours.tolist() == [1, 2, 3]


def test_an_old_export_gains_no_uptime_unless_asked(plant):
    plant.write("inbox/log.csv", log([("A", 0, 10, "corrective"), ("A", 90, 100, "corrective")]))

    def uptime(**request):
        plant.run(until="observe_assets", **request)
        return plant.query("from assets").uptime_hours.item()

    assert uptime() == 80
    assert uptime(as_of=at(2000)) == 1980
    assert uptime(as_of=at(200), scheduled=True) == 180
    assert uptime(as_of=at(2000), scheduled=True) == 80
    assert plant.query("from sources").is_silent.item()


def test_the_hour_meter_sets_the_clock_and_survives_a_reset(plant):
    readings = [(0, 5000), (100, 5050), (150, ""), (200, 5100), (400, 30), (500, 80), (600, "")]
    rows = "\n".join(f"A,{at(hours)},{at(hours)},{meter}" for hours, meter in readings)
    plant.write("inbox/log.csv", f"asset_id,started_at,ended_at,meter_hours\n{rows}")
    plant.run(until="observe_assets")
    clock = plant.query("from int_outages_clocked order by outage_id").clock_hours
    assert clock.tolist() == pytest.approx([0, 50, 75, 100, 200, 250, 300])


def test_downtime_equals_a_count_of_minutes_on_random_logs(plant):
    rng = np.random.default_rng(7)
    minutes, assets = 70 * 1440, 12
    down = np.zeros((2, assets, minutes), bool)
    rows = []
    for _ in range(900):
        asset, start = rng.integers(assets), rng.integers(minutes)
        end = start + int(rng.exponential(600))
        unplanned = rng.random() < 0.6
        down[: 1 + unplanned, asset, start:end] = True
        rows.append(
            (f"A{asset:02}", start / 60, end / 60, "corrective" if unplanned else "preventive")
        )
    plant.write("wearline.toml", "observed_from = 2024-01-01")
    plant.write("inbox/log.csv", log([(a, float(s), float(e), k) for a, s, e, k in rows]))
    plant.run(as_of=at(minutes / 60), until="classify_outages")
    months = plant.query("from monthly_kpis order by asset_id, month")
    totals = plant.query("from asset_kpis order by asset_id")
    for column, mask in zip(("downtime_hours", "unplanned_hours"), down, strict=True):
        expected = np.add.reduceat(mask.astype(int), [0, 31 * 1440, 60 * 1440], axis=1) / 60
        np.testing.assert_allclose(months[column], expected.ravel(), atol=1e-6)
        np.testing.assert_allclose(totals[column], expected.sum(axis=1), atol=1e-6)


def test_an_open_outage_lasts_as_long_as_any_source_watches_the_asset(plant):
    plant.write("wearline.toml", '[[source]]\nname = "services"\nfiles = "services.csv"')
    plant.write("inbox/log.csv", log([("A", 0, 1, "corrective"), ("A", 10, None, "corrective")]))
    plant.write("inbox/services.csv", log([("A", 30, 31, "inspection")]))
    plant.run(until="classify_outages")
    assert plant.query("from asset_kpis").unplanned_hours.item() == 1 + 21
