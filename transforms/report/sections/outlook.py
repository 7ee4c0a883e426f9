"""The failures to expect, the spares to hold, and how far past forecasts came true."""

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label
from wearline.transforms.report.blocks import Column, Item, Items, Section, Text, Tile, Tiles, table
from wearline.transforms.report.facts import Facts

_LEVELS = {"group": "For each component.", "asset": "For each asset."}


def outlook(facts: Facts) -> Section | None:
    if not facts["spares"]:
        return None
    spares = [
        *facts.component_columns,
        Column("expected_30", "Failures in 30 days", _failures),
        Column("expected_90", "In 90 days", _failures, bar=True),
        Column("stock_90", "Spares for 90 days", n.count, "stock"),
        Column("expected_365", "Failures in a year", _failures),
        Column("range", "Range (9 years in 10)"),
        Column("basis", "Rests on", label),
    ]
    risks = [
        Column("asset_id", "Asset"),
        facts.component_columns[0],
        Column("failure_chance_30_days", "Chance in 30 days", n.percent, bar=True),
        Column("failure_chance_90_days", "In 90 days", n.percent),
        Column("expected_failures_90_days", "Failures in 90 days", _failures),
        Column("relative_risk", "Times its peers' risk", n.estimate),
        *facts.type_columns,
        Column("site", "Site"),
    ]
    ranged = [
        {**row, "range": n.between(row["lower_365"], row["upper_365"])} for row in facts["spares"]
    ]
    blocks = [
        table("spares", "Failures to expect", ranged, spares, mart="spares_forecast"),
        table("risks", "Most likely to fail next", facts["risks"], risks, mart="failure_risks"),
    ]
    return Section("outlook", "Spares and risk", "What to expect", _finding(facts), blocks)


def _failures(expected: float) -> str:
    return "<0.1" if expected < 0.1 else n.figure(expected, 1 if expected < 1 else 2)


def _finding(facts: Facts) -> str:
    whole = facts.period("whole_log")
    totals = {row["horizon_days"]: row["expected_failures"] for row in facts["spares_totals"]}
    if whole is None or whole["failures"] < 5:
        return "The log holds under 5 failures, so read these forecasts as rough guesses."
    return (
        f"Failures to expect if maintenance goes on as it has: about {_failures(totals[90])} in "
        f"the 90 days after the log ends, and {_failures(totals[365])} in the year."
    )


def trust(facts: Facts) -> Section | None:
    if not (facts["spares"] and facts["backtest"]):
        return None
    levels = {row["level"]: row for row in facts["backtest"]}
    group, asset = levels["group"], levels["asset"]
    title = "How far to trust the forecasts"
    if not group["forecasts"]:
        return Section("trust", "Trust", title, "They are untested.", [Text(group["verdict"])])
    finding = (
        f"The models were refitted at {count_of(group['cutoffs'], 'past date')}, on only what was "
        f"known then, and asked for the next {group['horizon_days']} days. They forecast "
        f"{n.count(group['expected_failures'])} failures, and {n.count(group['actual_failures'])} "
        "came. Forecasts further ahead than that are untested."
    )
    tiles = [
        Tile(
            "Typical miss for a component, in failures",
            n.estimate(group["mean_absolute_error"]),
            f"The plain forecast misses by {n.estimate(group['plain_mean_absolute_error'])}",
            term="plain",
        )
    ]
    if group["adjusted_coverage"] is not None:
        covered = n.percent(group["adjusted_coverage"])
        tiles.append(Tile("Outcomes inside the stated range", covered, "The aim is 90%"))
    if asset["riskiest_tenth_share"] is not None:
        share = n.percent(asset["riskiest_tenth_share"])
        tiles.append(Tile("Failures on the riskiest tenth of assets", share, "10% would be chance"))
    verdicts = [Item(_LEVELS[level], row["verdict"]) for level, row in levels.items()]
    return Section("trust", "Trust", title, finding, [Tiles(tiles), Items("Verdict", verdicts)])
