"""How much more the PM plan truly costs than the best plan for the true parameters.

Each synthetic plant is one asset type with known lives. Its log goes through a whole run, and the
published plan is then costed with the true parameters. Run `python -m benchmarks.plan_regret`.
"""

import argparse
import tempfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest
from wearline.flows.running import run_pipeline
from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.pm.components import sum_by
from wearline.transforms.pm.direct import plan_pm
from wearline.transforms.pm.inputs import build_fleet, complete
from wearline.transforms.pm.optimise.options import drawn_weights
from wearline.transforms.pm.plan import as_previous
from wearline.transforms.pm.policies.age_replacement import mean_life_hours
from wearline.transforms.pm.policies.rates import rates_under
from wearline.transforms.pm.results.changes import align

START = datetime(2020, 1, 1, tzinfo=UTC)
LIFE_HOURS = 40_000
AS_OF = START + timedelta(hours=LIFE_HOURS)
REPAIR_HOURS = 0.25
TARGET_PCT = 3.0
_REGISTERED = ["repair", "improvement_factor", "planned_cost", "failure_cost"]


def draw_plant(name: str, random: np.random.Generator) -> pd.DataFrame:
    """Three to six components: a fifth do not wear out, and a tenth get minimal repairs."""
    size = int(random.integers(3, 7))
    kind = random.choice(["wears", "random", "minimal"], size, p=[0.7, 0.2, 0.1])
    minimal = kind == "minimal"
    shape = np.where(minimal, random.uniform(1.5, 2.5, size), random.uniform(1.5, 4, size))
    planned = np.exp(random.uniform(np.log(100), np.log(1000), size))
    plant = pd.DataFrame(
        {
            "asset_type": name,
            "component": [f"part {number}" for number in range(size)],
            "repair": np.where(minimal, "minimal", "replace"),
            "weibull_shape": np.where(kind == "random", random.uniform(0.8, 1, size), shape),
            "weibull_scale_hours": random.uniform(4000, 9000, size) * np.where(minimal, 2, 1),
            "improvement_factor": np.where(minimal, random.uniform(0.5, 0.9, size), 1),
            "planned_cost": planned,
            "failure_cost": planned * random.uniform(3, 10, size),
            "visit_cost": random.choice([0, 100, 400]),
            "useful_life_hours": LIFE_HOURS,
        }
    )
    shape, scale = plant["weibull_shape"].to_numpy(), plant["weibull_scale_hours"].to_numpy()
    rate = np.where(
        minimal, (LIFE_HOURS / scale) ** shape / LIFE_HOURS, 1 / mean_life_hours(shape, scale)
    )
    return plant.assign(failure_rate_per_hour=rate, call_interval_hours=1 / (rate.sum() - rate))


def draw_log(plant: pd.DataFrame, least_failures: int, random: np.random.Generator) -> pd.DataFrame:
    """Run new assets to failure, adding assets until every component has enough failures."""
    logs: list[pd.DataFrame] = []
    counts = np.zeros(len(plant))
    while counts.min() < least_failures:
        draws = random.standard_exponential((len(plant), 80))
        shape, scale = plant[["weibull_shape", "weibull_scale_hours"]].to_numpy().T[:, :, None]
        minimal = plant["repair"].eq("minimal").to_numpy()[:, None]
        times = scale * np.where(
            minimal, draws.cumsum(axis=1) ** (1 / shape), (draws ** (1 / shape)).cumsum(axis=1)
        )
        order = np.argsort(times, axis=None)
        hours = times.ravel()[order] + REPAIR_HOURS * np.arange(times.size)
        seen = hours < LIFE_HOURS - REPAIR_HOURS
        part = order[seen] // times.shape[1]
        counts += np.bincount(part, minlength=len(plant))
        log = plant.iloc[part][["asset_type", "component"]].assign(
            asset_id=f"{plant['asset_type'][0]} asset {len(logs)}",
            started_at=(START + pd.to_timedelta(hours[seen], unit="h")).round("s"),
            duration_hours=REPAIR_HOURS,
        )
        logs.append(log)
    return pd.concat(logs)


def write_project(folder: Path, plants: int, least_failures: int, seed: int) -> pd.DataFrame:
    """Write the plants as one project, and return their true parameters."""
    random = np.random.default_rng([seed, least_failures])
    drawn = [draw_plant(f"plant {number:04}", random) for number in range(plants)]
    log = pd.concat([draw_log(plant, least_failures, random) for plant in drawn])
    truth = pd.concat(drawn, ignore_index=True)
    tables = {
        "inbox/log": log,
        "registers/assets": log[["asset_id", "asset_type"]]
        .drop_duplicates()
        .assign(in_service_at=START),
        "registers/asset_types": truth[
            ["asset_type", "visit_cost", "useful_life_hours"]
        ].drop_duplicates(),
        "registers/components": truth[["asset_type", "component", *_REGISTERED]],
    }
    for name, table in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(folder / f"{name}.csv", index=False, encoding="utf-8")
    (folder / "wearline.toml").write_text(
        f"observed_from = {START.isoformat()}\n", encoding="utf-8"
    )
    return truth


def true_costs(truth: pd.DataFrame, policies: pd.DataFrame) -> pd.Series:
    """Each plant's cost an hour under a plan, if the true parameters hold."""
    table = complete(truth, PmSettings())
    fleet, rows = build_fleet(table), align(policies, table)
    choice, life = as_previous(rows, fleet).choice, fleet.life
    # The calls that a part waits for are the other parts' failures, under this same plan.
    for _ in range(20):
        failures = rates_under(life, choice.arrangement, choice.interval_hours).failures_per_hour
        life = replace(life, call_interval_hours=1 / (sum_by(fleet.type_code, failures) - failures))
    rows["cost"] = drawn_weights(replace(fleet, life=life), choice)[:, 0]
    rows["visits"] = (table["visit_cost"] / rows["visit_interval_hours"]).fillna(0)
    by_plant = rows.groupby("asset_type")
    return by_plant["cost"].sum() + by_plant["visits"].max()


def regrets(truth: pd.DataFrame, policies: pd.DataFrame) -> pd.DataFrame:
    """Each plant's excess over the best cost, in percent: with the plan, and with no PM."""
    informed = true_costs(truth, plan_pm(truth, PmSettings(min_saving_pct=0)).policies)
    # The planner settles the call rate in one pass, so now and then the fitted plan is the better.
    best = np.minimum(informed, true_costs(truth, policies))
    idle = policies.assign(
        policy="run_to_failure", interval_hours=np.nan, visit_interval_hours=np.nan
    )
    costs = pd.DataFrame({"plan": true_costs(truth, policies), "no PM": true_costs(truth, idle)})
    return 100 * (costs.div(best, axis=0) - 1)


def measure(plants: int, least_failures: int, seed: int) -> pd.DataFrame:
    """The regrets of `plants` plants, after a whole run."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        truth = write_project(folder, plants, least_failures, seed)
        run_pipeline(RunRequest(folder, as_of=AS_OF))
        with duckdb.connect(Project(folder).warehouse, read_only=True) as connection:
            return regrets(truth, connection.execute("select * from pm_policies").df())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=200)
    parser.add_argument("--failures", type=int, nargs="+", default=[30, 100])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print(
        "| Least failures | Median | Mean | 90th percentile | Worst | Within 3% | No PM, median |"
    )
    print("|---|---|---|---|---|---|---|")
    for failures in options.failures:
        found = measure(options.plants, failures, options.seed)
        plan = found["plan"]
        figures = [plan.median(), plan.mean(), plan.quantile(0.9), plan.max()]
        cells = [f"{value:.1f}%" for value in figures]
        cells += [f"{(plan <= TARGET_PCT).mean():.1%}", f"{found['no PM'].median():.0f}%"]
        print(f"| {failures} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
