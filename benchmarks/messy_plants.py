"""How far the plan is from the best on synthetic plants with one flaw each, from log to plan.

python -m benchmarks.messy_plants [--plants N] [--seed N] [--keep FOLDER] [FLAW...]
"""

import argparse
import tempfile
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.messy_logs import CALENDARS, FLAWS
from benchmarks.plants import Plant, published_inferences, published_policies, score, write_project

TARGET_PCT = 15
_HEADER = (
    "| Flaw | Mean cost above the best plan | Worst plant | Plants with PM | Inferred, in plants |"
    "\n|---|---|---|---|---|"
)


def write_messy_project(
    folder: Path, flaws: Sequence[str], plants_each: int, seed: int
) -> dict[str, list[Plant]]:
    """One project, in which each plant is an asset type and each flaw is a source."""
    plants, logs = {}, {}
    for name in flaws:
        flaw, random = FLAWS[name], np.random.default_rng([seed, zlib.crc32(name.encode())])
        plants[name] = [
            Plant(f"{name} {number:03}", flaw.life, assets=flaw.assets)
            for number in range(plants_each)
        ]
        logs[name] = pd.concat(flaw.log(plant, random) for plant in plants[name])
    write_project(folder, [plant for each in plants.values() for plant in each], logs.values())
    (folder / "inbox/log.csv").unlink()
    with (folder / "wearline.toml").open("a", encoding="utf-8") as settings:
        for number, log in enumerate(logs.values()):
            log.to_csv(folder / f"inbox/log{number}.csv", index=False, encoding="utf-8")
            settings.write(f'[[source]]\nname = "log{number}"\nfiles = "log{number}.csv"\n')
    _complete_registers(folder / "registers", plants)
    return plants


def _complete_registers(folder: Path, plants: dict[str, list[Plant]]) -> None:
    flaw_of = {plant.name: FLAWS[name] for name, each in plants.items() for plant in each}
    assets, components = (pd.read_csv(folder / f"{name}.csv") for name in ("assets", "components"))
    assets["calendar"] = [flaw_of[name].calendar for name in assets.asset_type]
    assets = assets[[flaw_of[name].registered for name in assets.asset_type]]
    components["current_interval_hours"] = [
        flaw_of[name].current_interval_hours for name in components.asset_type
    ]
    for name, table in (("assets", assets), ("components", components), ("calendars", CALENDARS)):
        table.to_csv(folder / f"{name}.csv", index=False, encoding="utf-8")


def report(folder: Path, flaws: Sequence[str], plants_each: int, seed: int) -> None:
    plants = write_messy_project(folder, flaws, plants_each, seed)
    policies, findings = published_policies(folder), published_inferences(folder)
    print(f"{plants_each} plants of each kind, seed {seed}. The target is {TARGET_PCT}% or less.\n")
    print(_HEADER)
    for name, each in plants.items():
        scores = score(each, policies)
        own = findings[findings.asset_type.isin([plant.name for plant in each])]
        counts = own.inference.value_counts().sort_index()
        inferred = ", ".join(f"`{code}` {count}" for code, count in counts.items())
        mean = scores.excess_pct.mean()
        print(
            f"| {name} | {mean:.1f}%{' (missed)' if mean > TARGET_PCT else ''} "
            f"| {scores.excess_pct.max():.0f}% | {scores.has_pm.sum()} | {inferred} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("flaws", nargs="*", metavar="FLAW", help=f"Any of: {'; '.join(FLAWS)}")
    parser.add_argument("--plants", type=int, default=40, help="Plants of each kind.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="A new folder to leave the project in.")
    options = parser.parse_args()
    if unknown := set(options.flaws) - FLAWS.keys():
        parser.error(f"No flaw is named {min(unknown)}. Try: {'; '.join(FLAWS)}.")
    with tempfile.TemporaryDirectory() as folder:
        flaws = options.flaws or list(FLAWS)
        report(options.keep or Path(folder), flaws, options.plants, options.seed)


if __name__ == "__main__":
    main()
