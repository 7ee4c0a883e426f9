"""Work on an assembly, and what dropping or adding PM is worth, from a log with known truth."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.stats import CensoredData, weibull_min

START = datetime(2020, 1, 1)
WINDOW_HOURS = 17_520


def write_log(plant, shape, pm_every_hours, pm_hours, repair_hours, serviced="bearing"):
    """Eight pumps whose bearing, of scale 1000, is renewed by a failure and by a PM."""
    rng, rows = np.random.default_rng(5), []
    for asset in range(8):
        clock = since_pm = 0
        while True:
            life = 1000 * rng.weibull(shape)
            fails = since_pm + life < pm_every_hours
            clock += life if fails else pm_every_hours - since_pm
            since_pm = since_pm + life if fails else 0
            hours = repair_hours if fails else pm_hours
            if clock + hours > WINDOW_HOURS:
                break
            work = ("bearing", "corrective") if fails else (serviced, "preventive")
            rows.append((f"P{asset}", *work, START + timedelta(hours=round(clock, 2)), hours))
            clock += hours
    columns = ["asset_id", "component", "kind", "started_at", "duration_hours"]
    log = pd.DataFrame(rows, columns=columns)
    plant.write("inbox/log.csv", log.to_csv(index=False))
    plant.write("wearline.toml", "observed_from = 2020-01-01")
    assets = "".join(f"P{asset},pump,2020-01-01,5000\n" for asset in range(8))
    header = "asset_id,asset_type,in_service_at,downtime_cost_per_hour\n"
    plant.write("registers/assets.csv", header + assets)
    return log


def run(plant, until, columns="parent", values=""):
    register = f"asset_type,component,{columns}\npump,bearing,{values}\n"
    plant.write("registers/components.csv", register)
    plant.run(as_of=START + timedelta(hours=WINDOW_HOURS), until=until)


def test_a_part_is_renewed_with_its_assembly_only_where_the_register_says_so(plant):
    log = write_log(plant, 3, 700, 1, 4, serviced="cartridge")
    run(plant, "fit_lives", "parent", "cartridge")
    assert "renewed_with" in plant.query("from life_models where failures > 0").warning.item()

    run(plant, "fit_lives", "parent,renewed_with", "cartridge,Cartridge")
    (model,) = plant.query("from life_models where failures > 0").itertuples()
    began = (log.started_at - START) / timedelta(hours=1)
    back = (began + log.duration_hours).groupby(log.asset_id)
    lives, failed = began - back.shift(fill_value=0), log.kind == "corrective"
    running = [*lives[~failed], *(WINDOW_HOURS - back.last())]
    shape, _, scale = weibull_min.fit(CensoredData(lives[failed], right=running), floc=0)
    assert (model.weibull_shape, model.weibull_scale_hours) == pytest.approx((shape, scale), 1e-4)
    assert "renewed_with" not in (model.warning or "")


def test_dropping_a_pm_wins_its_own_hours_and_leaves_the_repairs(plant):
    log = write_log(plant, 1, 168, 2, 4)
    run(plant, "price_returns", "current_interval_hours", "168")
    (row,) = plant.query("from availability_returns where action = 'adopt_pm_plan'").itertuples()
    hours = log.groupby("kind").duration_hours.sum()
    assert row.hours_per_year == pytest.approx(hours["preventive"] / 2, rel=0.02)
    assert 1 - row.availability_after == pytest.approx(
        hours["corrective"] / (8 * WINDOW_HOURS), rel=0.02
    )


def test_a_plan_on_a_default_ratio_is_not_urged_against_a_known_loss(plant):
    write_log(plant, 3, 5000, 10, 1)
    run(plant, "build_marts", "planned_hours", "10")
    assert plant.query("from pm_policies").policy.item() == "age_replacement"
    assert "pm" not in set(plant.query("from actions").kind)
    assert plant.query("from notes").message.str.contains("before adopting").any()


def test_an_action_claims_only_what_the_logged_pm_has_not_won(plant):
    log = write_log(plant, 3, 1000, 1, 4)
    run(plant, "build_marts", "planned_cost,failure_cost", "100,2000")
    (policy,) = plant.query("from pm_policies").itertuples()
    spent_a_year = log.kind.map({"preventive": 100, "corrective": 2000}).sum() / 2
    gain = plant.query("from actions where kind = 'pm'").gain_money_per_year.item()
    assert gain == pytest.approx(spent_a_year - policy.cost_per_hour * 8 * 8760, rel=0.01)
    assert gain < policy.saving_per_year


def test_an_overhaul_is_not_condemned_on_its_own_failures_alone(plant):
    write_log(plant, 3, 700, 1, 4, serviced="cartridge")
    days = np.random.default_rng(1).choice(700, 160)
    stops = "".join(f"P{n % 8},cartridge,{START + timedelta(int(d))}\n" for n, d in enumerate(days))
    plant.write("inbox/other.csv", "asset_id,component,started_at\n" + stops)
    columns = "renewed_with,current_interval_hours,planned_cost,failure_cost"
    for renewed_with, verdict in (("", "not_earning"), ("cartridge", "unproven")):
        run(plant, "plan_maintenance", columns, f"{renewed_with},,,\npump,cartridge,,700,900,500")
        assert plant.query("select max(current_verdict) as v from pm_policies").v[0] == verdict
