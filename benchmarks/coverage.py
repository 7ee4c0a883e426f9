"""How often the 95% bounds hold the true shape, from synthetic logs through to `life_models`.

Each replicate is an asset type of three assets. Its log has failures, PMs and resets, each with
downtime, and goes through the same steps as a plant's.
"""

import argparse
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from wearline.flows import history
from wearline.flows.pipeline import STEPS
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest, open_run
from wearline.output import Format, print_table

START = datetime(2020, 1, 1, tzinfo=UTC)
END = datetime(2025, 1, 1, tzinfo=UTC)
WINDOW_HOURS = (END - START).total_seconds() / 3600
DOWN_HOURS = 5.0
ASSETS = 3
KINDS = np.array(["corrective", "preventive", "corrective"])
MODES = np.array(["manual_repair", "", "reset_okay"])


@dataclass(frozen=True)
class Scenario:
    """Times are in units of the Weibull scale."""

    name: str
    shape: float
    repair: str = "replace"
    run_before_log: float = 0.0
    pm_interval: float = np.inf
    improvement_factor: float = 1.0


SCENARIOS = (
    Scenario("wear-out with planned replacement", 2.5, pm_interval=0.9),
    Scenario("early failures of unknown first age", 0.8, run_before_log=3.0),
    Scenario("random failures of unknown first age", 1.0, run_before_log=3.0),
    Scenario("minimal repair with late entry", 2.0, "minimal", run_before_log=0.4),
    Scenario("minimal repair with imperfect PM", 2.5, "minimal", 0.0, 0.7, 0.7),
)


def simulate(rng: np.random.Generator, case: Scenario, assets: int, steps: int) -> pd.DataFrame:
    """Each asset's first failures (what 0), PMs (1) and resets (2), timed from the log's start."""
    now = np.full(assets, -case.run_before_log)
    age, age_at_pm, pm_due = np.zeros(assets), np.zeros(assets), now + case.pm_interval
    rounds = []
    for _ in range(steps):
        life = (age**case.shape + rng.exponential(size=assets)) ** (1 / case.shape)
        waits = np.stack([life - age, pm_due - now, rng.exponential(4, assets)])
        what, wait = waits.argmin(axis=0), waits.min(axis=0)
        now, age = now + wait, age + wait
        renewed = (what == 0) & (case.repair == "replace")
        age = np.where(what == 1, age - case.improvement_factor * (age - age_at_pm), age) * ~renewed
        age_at_pm = np.where(renewed | (what == 1), age, age_at_pm)
        pm_due = np.where(renewed | (what == 1), now + case.pm_interval, pm_due)
        rounds.append(pd.DataFrame({"asset": np.arange(assets), "at": now, "what": what}))
    return pd.concat(rounds, ignore_index=True).query("at > 0")


def write_logs(folder: Path, failures: list[int], replicates: int, seed: int = 0) -> None:
    """Each window is as long as it takes to see `failures` at a known age, on average."""
    rng = np.random.default_rng(seed)
    logs, assets, components = [], [], []
    for number, case in enumerate(SCENARIOS):
        for target in failures:
            events = simulate(rng, case, replicates * ASSETS, 3 * target + 40)
            failed = events[events.what == 0]
            if case.repair == "replace" and case.run_before_log:
                failed = failed[failed.duplicated("asset")]
            scale_hours = WINDOW_HOURS / np.sort(failed["at"])[target * replicates]
            hours = events["at"] * scale_hours + DOWN_HOURS * events.groupby("asset").cumcount()
            types = [f"{number}-{target}-{each}" for each in range(replicates)]
            names = np.array([f"{name}-{each}" for name in types for each in range(ASSETS)])
            seen = hours < WINDOW_HOURS
            logs.append(_log(names[events.asset[seen]], hours[seen], events.what[seen]))
            in_service = _times(np.full(names.size, -case.run_before_log * scale_hours))
            assets.append(
                pd.DataFrame({"asset_id": names, "asset_type": np.repeat(types, ASSETS)}).assign(
                    in_service_at=in_service
                )
            )
            components.append(
                pd.DataFrame({"asset_type": types, "component": "whole asset"}).assign(
                    repair=case.repair, improvement_factor=case.improvement_factor
                )
            )
    files = {"inbox/log": logs, "registers/assets": assets, "registers/components": components}
    for name, parts in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        pd.concat(parts).to_csv(folder / f"{name}.csv", index=False)
    (folder / "wearline.toml").write_text(
        f"observed_from = {START.date()}\n[life]\nchecked_groups = 0\nplotted_groups = 0\n",
        encoding="utf-8",
    )


def _times(hours: np.ndarray | pd.Series) -> np.ndarray:
    seconds = np.rint(np.asarray(hours) * 3600).astype("timedelta64[s]")
    return np.datetime_as_string(np.datetime64(START.date(), "s") + seconds)


def _log(asset_id: np.ndarray, hours: pd.Series, what: pd.Series) -> pd.DataFrame:
    times = {"started_at": _times(hours), "ended_at": _times(hours + DOWN_HOURS)}
    return pd.DataFrame(
        {"asset_id": asset_id, **times, "kind": KINDS[what], "outage_mode": MODES[what]}
    )


def fit_logs(folder: Path, as_of: datetime = END) -> pd.DataFrame:
    """Run the steps as far as the life models."""
    project = Project(folder)
    project.private.mkdir(exist_ok=True)
    request = RunRequest(folder, as_of=as_of)
    with open_run(request, project.load_settings(), datetime.now(UTC)) as context:
        history.begin_run(context)
        for step in STEPS[: [step.name for step in STEPS].index("fit_lives") + 1]:
            step(context)
        return context.frame("select * from life_models")


def summarise(models: pd.DataFrame) -> pd.DataFrame:
    """Shares are in percent. A bound that the data do not set holds any shape."""
    key = models.asset_type.str.split("-", expand=True).astype(int)
    truth = np.array([case.shape for case in SCENARIOS])[key[0]]
    held = ~((models.weibull_shape_lower > truth) | (models.weibull_shape_upper < truth))
    rows = pd.DataFrame(
        {
            "scenario": [SCENARIOS[number].name for number in key[0]],
            "true_shape": truth,
            "failures": key[1],
            "with_fit_pct": 100.0 * models.weibull_shape.notna(),
            "covered_pct": 100.0 * held.where(models.weibull_shape.notna()).astype(float),
            "wear_out_pct": 100.0 * models.wear_out,
            "warned_pct": 100.0 * models.warning.notna(),
            "median_shape": models.weibull_shape,
        }
    )
    groups = rows.groupby(["scenario", "true_shape", "failures"])
    return groups.mean().assign(median_shape=groups.median_shape.median()).round(2).reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--failures", type=int, nargs="+", default=[5, 10, 30, 100])
    parser.add_argument("--replicates", type=int, default=1000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_logs(Path(folder), arguments.failures, arguments.replicates)
        table = summarise(fit_logs(Path(folder)))
    print_table(list(table.columns), table.itertuples(index=False), Format.table)


if __name__ == "__main__":
    main()
