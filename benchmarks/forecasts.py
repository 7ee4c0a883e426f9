"""Backtest the forecasts on the three long public logs and the example plant.

python -m benchmarks.forecasts [--data FOLDER] [--horizon-days N] [--cutoffs N]
"""

import argparse
import tempfile
from pathlib import Path

import wearline
from tests.shared_logs import set_up
from wearline.data.example import write_example

PUBLIC_LOGS = ("lifts", "computers", "excavators")
# Eight periods of three excavators are few to judge by, so they get a longer test as well.
MORE_EXCAVATOR_CUTOFFS = 24
HEADER = (
    "| Log | Level | Periods | Forecasts | Failures: actual, forecast, plain | MAE (plain) "
    "| RMSE (plain) | Cut-offs won | Coverage (adjusted) | Riskiest tenth (plain) |\n"
    + "|---" * 10
    + "|"
)


def table_row(log: str, score: dict) -> str:
    if not score["cutoffs"]:
        return f"| {log} | {score['level']} | {score['verdict']} |"

    def beside_plain(name: str, form: str) -> str:
        return f"{score[name]:{form}} ({score['plain_' + name]:{form}})"

    totals = ("actual_failures", "expected_failures", "plain_expected_failures")
    cells = (
        log,
        score["level"],
        f"{score['cutoffs']} x {score['horizon_days']} days",
        f"{score['forecasts']:,}",
        ", ".join(f"{score[name]:,.0f}" for name in totals),
        beside_plain("mean_absolute_error", "#.3g"),
        beside_plain("root_mean_squared_error", "#.3g"),
        str(score["cutoffs_won"]),
        f"{score['coverage']:.1%} ({score['adjusted_coverage']:.1%})",
        beside_plain("riskiest_tenth_share", ".0%") if score["level"] == "asset" else "",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--horizon-days", type=int)
    parser.add_argument("--cutoffs", type=int)
    options = parser.parse_args()
    present = [log for log in PUBLIC_LOGS if (options.data / log).is_dir()]
    for log in sorted(set(PUBLIC_LOGS) - set(present)):
        print(f"Skipped {log}: it is not in {options.data}.\n")
    print(HEADER)
    for log in (*present, "example"):
        with tempfile.TemporaryDirectory() as folder:
            project = Path(folder)
            if log == "example":
                write_example(project)
            else:
                set_up(log, project, options.data)
            wearline.run(project)
            more = [MORE_EXCAVATOR_CUTOFFS] * (log == "excavators" and not options.cutoffs)
            for cutoffs in (options.cutoffs, *more):
                result = wearline.backtest(
                    project, horizon_days=options.horizon_days, cutoffs=cutoffs
                )
                for score in result.summary.to_dict("records"):
                    print(table_row(log, score), flush=True)


if __name__ == "__main__":
    main()
