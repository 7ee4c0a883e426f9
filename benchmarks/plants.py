"""Synthetic plants with one renewing part and a known life, and the true cost of a plan for them.

A plant is one asset type, so one project and one run can hold thousands. The true costs come from
plain numerical integration, and share no code with the planner.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from scipy.special import ndtr

from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest
from wearline.flows.running import run_pipeline
from wearline.transforms.numerics.arrays import Floats

START = datetime(2020, 1, 1, tzinfo=UTC)
WINDOW_HOURS = 40_000
AS_OF = START + timedelta(hours=WINDOW_HOURS)
PLANNED_COST = 100.0
COMPONENT = "seal"
WITHOUT_EXTRAS = """
[life]
checked_groups = 0
plotted_groups = 0
regressions = 0
[forecast]
backtest_cutoffs = 0
"""
"""Settings that save time and do not touch the plan."""
# A fleet that is long in service has run this many mean lives before its log begins.
_LIVES_BEFORE = 30


@dataclass(frozen=True)
class TrueLife:
    """A Weibull; or, with `log_sigma`, a lognormal whose median is the scale."""

    shape: float = 3.0
    scale_hours: float = 4500.0
    log_sigma: float | None = None
    early_share: float = 0.0
    """This share of new parts has an exponential life with the mean `early_hours` instead."""
    early_hours: float = 200.0

    def draw(self, random: np.random.Generator, size: int) -> Floats:
        if self.log_sigma:
            return random.lognormal(np.log(self.scale_hours), self.log_sigma, size)
        worn = self.scale_hours * random.weibull(self.shape, size)
        early = random.random(size) < self.early_share
        return np.where(early, random.exponential(self.early_hours, size), worn)

    def survival(self, hours: Floats) -> Floats:
        if self.log_sigma:
            return ndtr(np.log(self.scale_hours / hours) / self.log_sigma)
        worn = np.exp(-((hours / self.scale_hours) ** self.shape))
        return worn + self.early_share * (np.exp(-hours / self.early_hours) - worn)


@dataclass(frozen=True)
class Plant:
    name: str
    life: TrueLife = TrueLife()
    cost_ratio: float = 10.0
    assets: int = 10
    new: bool = False
    """The register says that its assets were new when the log began."""

    @property
    def asset_ids(self) -> list[str]:
        return [f"{self.name} {number:02}" for number in range(self.assets)]


def failure_hours(life: TrueLife, random: np.random.Generator, new: bool = False) -> Floats:
    """When one asset fails within the window, if every failure renews its part."""
    before = 0.0 if new else (_LIVES_BEFORE + random.random()) * life.scale_hours
    hours = np.zeros(1) - before
    while hours[-1] < WINDOW_HOURS:
        hours = np.append(hours, hours[-1] + life.draw(random, 64).cumsum())
    return hours[(hours > 0) & (hours < WINDOW_HOURS)]


def log_rows(plant: Plant, hours: Sequence[Floats], **columns: object) -> pd.DataFrame:
    """Instant repairs at these hours, which hold an array for each asset."""
    seconds = np.rint(np.concatenate(hours) * 3600).astype("timedelta64[s]")
    stamps = np.datetime_as_string(np.datetime64(START.date(), "s") + seconds)
    return pd.DataFrame(
        {
            "asset_id": np.repeat(plant.asset_ids, [len(each) for each in hours]),
            "asset_type": plant.name,
            "component": COMPONENT,
            "started_at": stamps,
            "ended_at": stamps,
            "kind": "corrective",
            "description": "seal failed, replaced",
        }
        | columns
    )


def clean_log(plant: Plant, random: np.random.Generator) -> pd.DataFrame:
    return log_rows(plant, [failure_hours(plant.life, random, plant.new) for _ in plant.asset_ids])


def write_project(folder: Path, plants: Sequence[Plant], logs: Iterable[pd.DataFrame]) -> None:
    """The log, with registers that list every asset and give the costs."""
    assets = [
        (asset_id, plant.name, START if plant.new else None)
        for plant in plants
        for asset_id in plant.asset_ids
    ]
    costs = [(p.name, COMPONENT, PLANNED_COST, PLANNED_COST * p.cost_ratio) for p in plants]
    tables = {
        "inbox/log": pd.concat(logs),
        "registers/assets": pd.DataFrame(
            assets, columns=["asset_id", "asset_type", "in_service_at"]
        ),
        "registers/components": pd.DataFrame(
            costs, columns=["asset_type", "component", "planned_cost", "failure_cost"]
        ),
    }
    for name, table in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(folder / f"{name}.csv", index=False, encoding="utf-8")
    settings = f"observed_from = {START.isoformat()}\n[pm]\nmin_calls = 1000000\n"
    (folder / "wearline.toml").write_text(settings, encoding="utf-8")


def published_policies(folder: Path) -> pd.DataFrame:
    """Make a whole run, and read its `pm_policies`."""
    with (folder / "wearline.toml").open("a", encoding="utf-8") as settings:
        settings.write(WITHOUT_EXTRAS)
    run_pipeline(RunRequest(folder, as_of=AS_OF))
    with duckdb.connect(Project(folder).warehouse, read_only=True) as connection:
        return connection.execute("from pm_policies where component = ?", [COMPONENT]).df()


def published_inferences(folder: Path) -> pd.DataFrame:
    """Each kind of inference that the last run made, once for each plant."""
    with duckdb.connect(Project(folder).warehouse, read_only=True) as connection:
        return connection.execute("""
            select asset_type, inference from lifetime_inferences
            union select asset_type, 'bad_asset' from bad_assets
        """).df()


def excess_cost_pct(plant: Plant, interval_hours: float) -> float:
    """The true cost of replacing at this age (NaN: never), above that of the best age."""
    ages = plant.life.scale_hours * np.geomspace(1e-5, 300, 2000)
    survival = plant.life.survival(ages)
    run = ages[0] + np.append(0, np.cumsum(np.diff(ages) * (survival[1:] + survival[:-1]) / 2))
    cost = (survival + plant.cost_ratio * (1 - survival)) / run
    planned = cost[-1] if np.isnan(interval_hours) else np.interp(interval_hours, ages, cost)
    return float(100 * (planned / cost.min() - 1))


def score(plants: Sequence[Plant], policies: pd.DataFrame) -> pd.DataFrame:
    """A row for each plant: `excess_pct`, `has_pm`, and `wears`, which is the truth."""
    with_pm = policies[~policies["policy"].isin(["run_to_failure", "inspect"])]
    intervals = with_pm.set_index("asset_type")["interval_hours"]
    intervals = intervals.reindex([plant.name for plant in plants]).astype(float)
    return pd.DataFrame(
        {
            "excess_pct": list(map(excess_cost_pct, plants, intervals)),
            "has_pm": intervals.notna(),
            "wears": [plant.life.shape > 1 or bool(plant.life.log_sigma) for plant in plants],
        }
    )
