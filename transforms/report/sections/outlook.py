"""The failures to expect, the spares to hold, and how far past forecasts came true."""

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label
from wearline.transforms.report.blocks import (
    Column,
    Item,
    Items,
    ReportSection,
    Table,
    Text,
    Tile,
    Tiles,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_LEVELS = {"group": "For each component.", "asset": "For each asset."}


class Spare(Row):
    SQL = """
        select
            asset_type, component, any_value(basis) as basis,
            max(expected_failures) filter (horizon_days = 30) as expected_30,
            max(expected_failures) filter (horizon_days = 90) as expected_90,
            max(failures_upper) filter (horizon_days = 90 and component <> 'whole asset')
                as stock_90,
            max(expected_failures) filter (horizon_days = 365) as expected_365,
            max(failures_lower) filter (horizon_days = 365) as lower_365,
            max(failures_upper) filter (horizon_days = 365) as upper_365,
            sum(expected_90::decimal(24, 8)) over ()::double as all_90,
            sum(expected_365::decimal(24, 8)) over ()::double as all_365,
            count(*) over () as total_rows
        from spares_forecast
        where expected_failures > 0 and {type}
        group by asset_type, component
        order by expected_90 desc, asset_type, component limit $rows
    """
    asset_type: str
    component: str
    basis: str
    expected_30: float | None
    expected_90: float | None
    stock_90: int | None
    expected_365: float | None
    lower_365: int | None
    upper_365: int | None
    all_90: float
    all_365: float
    total_rows: int

    @property
    def range(self) -> str | None:
        return n.between(self.lower_365, self.upper_365)


class Risk(Row):
    SQL = """
        select *, count(*) over () as total_rows
        from failure_risks inner join (select asset_id, site from assets) using (asset_id)
        where failure_chance_30_days > 0 and {site} and {type} and {asset}
        order by failure_chance_30_days desc, asset_id, component limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    component: str
    failure_chance_30_days: float
    failure_chance_90_days: float
    expected_failures_90_days: float
    relative_risk: float | None
    total_rows: int


class BacktestRow(Row):
    SQL = "from backtest_summary order by level desc"
    level: str
    horizon_days: int
    cutoffs: int
    forecasts: int
    expected_failures: float | None
    actual_failures: int | None
    mean_absolute_error: float | None
    plain_mean_absolute_error: float | None
    adjusted_coverage: float | None
    riskiest_tenth_share: float | None
    verdict: str


def outlook(facts: Facts) -> ReportSection | None:
    if not facts[Spare]:
        return None
    return ReportSection("The failures to expect", _finding(facts), facts.each(_spares, _risks))


def _finding(facts: Facts) -> str:
    whole, totals = facts.period("whole_log"), facts.one(Spare)
    if not facts.scope.filters and (whole is None or whole.failures < facts.min_failures):
        return (
            f"Read these forecasts as rough guesses: the log holds fewer than {facts.min_failures} "
            "failures."
        )
    return (
        f"If maintenance goes on as it has, expect about {n.expected(totals.all_90)} failures in "
        f"the 90 days after the log ends, and {n.expected(totals.all_365)} in the year."
    )


def _spares(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("expected_30", "Failures in 30 days", n.expected),
        Column("expected_90", "In 90 days", n.expected, bar=True),
        Column("stock_90", "Spares for 90 days", n.count, "stock"),
        Column("expected_365", "Failures in a year", n.expected),
        Column("range", "Range (9 years in 10)"),
        Column("basis", "Based on", label),
    ]
    return table("spares", "Failures and spares", facts[Spare], columns, mart="spares_forecast")


def _risks(facts: Facts) -> Table | None:
    columns = [
        facts.asset_columns[0],
        facts.component_columns[0],
        Column("failure_chance_30_days", "Chance in 30 days", n.percent, bar=True),
        Column("failure_chance_90_days", "In 90 days", n.percent),
        Column("expected_failures_90_days", "Failures in 90 days", n.expected),
        Column("relative_risk", "Times its peers' risk", n.estimate),
        *facts.asset_columns[1:],
    ]
    return table("risks", "Most likely to fail next", facts[Risk], columns, mart="failure_risks")


def trust(facts: Facts) -> ReportSection | None:
    levels = {row.level: row for row in facts[BacktestRow]}
    if levels.keys() != _LEVELS.keys() or not facts[Spare]:
        return None
    group, asset = levels["group"], levels["asset"]
    title = "How far to trust the forecasts"
    if not group.forecasts:
        return ReportSection(title, "The forecasts are untested.", [Text(group.verdict)])
    finding = (
        f"In a test on the past, the models forecast {n.count(group.expected_failures)} failures, "
        f"and {n.count(group.actual_failures)} came. They were fitted again at "
        f"{count_of(group.cutoffs, 'past date')}, on only what was known then, and asked about the "
        f"next {group.horizon_days} days. Forecasts further ahead than that are untested."
    )
    tiles = [
        Tile(
            "Typical miss for a component, in failures",
            n.estimate(group.mean_absolute_error),
            f"The plain forecast misses by {n.estimate(group.plain_mean_absolute_error)}",
            term="plain",
        )
    ]
    if group.adjusted_coverage is not None:
        covered = n.percent(group.adjusted_coverage)
        tiles.append(Tile("Outcomes inside the stated range", covered, "The aim is 90%"))
    if asset.riskiest_tenth_share is not None:
        share = n.percent(asset.riskiest_tenth_share)
        tiles.append(Tile("Failures on the riskiest tenth of assets", share, "Guessing gives 10%"))
    verdicts = [Item(_LEVELS[level], row.verdict) for level, row in levels.items()]
    return ReportSection(title, finding, [Tiles(tiles), Items("Verdict", verdicts)])
