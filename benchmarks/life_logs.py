"""From synthetic logs to `life_models`: failures that are found late, and lives of other kinds.

python -m benchmarks.life_logs [--plants N] [--seed N]
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from benchmarks.coverage import fit_logs
from benchmarks.messy_logs import FLAWS
from benchmarks.messy_plants import write_messy_project
from benchmarks.plants import AS_OF, COMPONENT
from wearline.output import Format, print_table

FOUND_LATE = (
    *("inspected", "inspected roughly", "inspected in turn", "inspections logged"),
    *("short lives, dates only", "short lives that wear out, dates only", "inspected, wears out"),
)
OTHERS = ("no flaw", "bad actor", "early failures", "lognormal")


def fit_plants(flaws: Sequence[str], plants: int, seed: int, settings: str = "") -> pd.DataFrame:
    """The life model of each plant, with its `flaw`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        made = write_messy_project(folder, flaws, plants, seed)
        with (folder / "wearline.toml").open("a", encoding="utf-8") as file:
            file.write(f"[life]\nchecked_groups = 0\nplotted_groups = 0\n{settings}\n")
        models = fit_logs(folder, AS_OF)
    models = models[models.component == COMPONENT]
    flaw_of = {plant.name: flaw for flaw, each in made.items() for plant in each}
    return models.assign(flaw=models.asset_type.map(flaw_of))


def summarise(models: pd.DataFrame) -> pd.DataFrame:
    """Percentages of plants. The bounds are those of the true life's own shape or sigma."""
    rows = {}
    for flaw, own in models.groupby("flaw", sort=False):
        life = FLAWS[flaw].life
        kinds, name, truth = ("weibull", "exponential"), "weibull_shape", life.shape
        if life.log_sigma:
            kinds, name, truth = ("lognormal",), "lognormal_sigma", life.log_sigma
        elif life.early_share:
            kinds, name = ("early_and_wear_out",), "wear_out_shape"
        fitted = own[own[name].notna()]
        missed = (fitted[f"{name}_lower"] > truth) | (fitted[f"{name}_upper"] < truth)
        rows[flaw] = {
            "truth": truth,
            "median_estimate": fitted[name].median(),
            "covered_pct": 100 * (~missed).mean(),
            "right_kind_pct": 100 * own.distribution.isin(kinds).mean(),
            "wear_out_pct": 100 * own.wear_out.mean(),
        }
    return pd.DataFrame(rows).T.round(2).rename_axis("log")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plants", type=int, default=200, help="Plants of each kind.")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    given = options.plants, options.seed
    table = summarise(fit_plants(FOUND_LATE + OTHERS, *given))
    as_exact = summarise(fit_plants(FOUND_LATE, *given, "[observation]\ninfer_inspections = false"))
    table = table.assign(wear_out_pct_if_taken_as_exact=as_exact.wear_out_pct).reset_index()
    print_table(list(table.columns), table.itertuples(index=False), Format.table)


if __name__ == "__main__":
    main()
