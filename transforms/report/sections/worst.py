"""The assets that lose the most, and those that do worse than their peers."""

from collections.abc import Sequence
from datetime import date

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital
from wearline.transforms.report.blocks import Column, Section, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import KPI_TOTALS, Period
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections.trends import KPI_COLUMNS


class WorstAsset(Row):
    SQL = f"""
        select asset_id, asset_type, site, {KPI_TOTALS}, count(*) over () as total_rows
        from monthly_kpis
        where month >= $first_month and {{site}} and {{type}} and {{asset}} and {{month}}
        group by asset_id, asset_type, site
        order by 5 desc nulls last, 4 desc, asset_id limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    failures: int
    unplanned_hours: float | None
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None
    total_rows: int


class BadComponent(Row):
    SQL = """
        select *, count(*) over () as total_rows
        from bad_assets inner join (select asset_id, site from assets) using (asset_id)
        where {site} and {type} and {asset}
        order by failures - expected_failures desc, asset_id, component limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    component: str
    failures: int
    expected_failures: float
    total_rows: int


class LifeEffect(Row):
    SQL = """
        select *, count(*) over () as total_rows from life_effects where changes_life and {type}
        order by p_value, asset_type, component, level limit $rows
    """
    asset_type: str
    component: str
    factor: str
    level: str
    reference_level: str
    life_ratio: float
    life_ratio_lower: float | None
    life_ratio_upper: float | None
    total_rows: int


class OpenOutage(Row):
    SQL = """
        select *, started_at::date as since, count(*) over () as total_rows,
            count(downtime_hours) over () as believed
        from outages inner join (select asset_id, site from assets) using (asset_id)
        where is_open and {site} and {type} and {asset}
        order by downtime_hours desc nulls last, outage_id limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    since: date
    downtime_hours: float | None
    is_planned: bool
    believed: int
    total_rows: int


def worst(facts: Facts) -> Section | None:
    whole, recent = facts.period("whole_log"), facts.headline_period
    if not (whole and recent and whole.outages):
        return None
    assets = facts.rows(WorstAsset, first_month=recent.first_month)
    blocks = [
        facts.attempt("worst assets", _worst_assets, facts, assets, recent),
        *facts.each(_bad_components, _sites_and_makes, _open_stops),
    ]
    return Section("The assets that give most trouble", _concentration(assets, recent), blocks)


def _concentration(assets: Sequence[WorstAsset], recent: Period) -> str:
    timed = bool(recent.unplanned_hours)
    total, running = recent.unplanned_hours or recent.failures, 0.0
    if recent.assets >= 5 and recent.failures >= 10:
        for number, row in enumerate(assets, start=1):
            running += (row.unplanned_hours or 0) if timed else row.failures
            if running >= total / 2:
                return (
                    f"{capital(n.months(recent.first_month, recent.last_month))}, "
                    f"{n.count(number)} of {n.count(recent.assets)} assets had "
                    f"{n.percent(running / total)} of the "
                    f"{'unplanned downtime' if timed else 'failures'}."
                )
    return ""


def _worst_assets(facts: Facts, assets: Sequence[WorstAsset], recent: Period) -> Table | None:
    columns = [
        *facts.asset_columns,
        Column("unplanned_hours", "Unplanned downtime (h)", n.measured, "unplanned", bar=True),
        Column("failures", "Failures", n.count, "failure", bar=not recent.unplanned_hours),
        *KPI_COLUMNS,
    ]
    title = f"Each asset {n.months(recent.first_month, recent.last_month)}, worst first"
    return table("assets", title, assets, columns, mart="monthly_kpis")


def _bad_components(facts: Facts) -> Table | None:
    columns = [
        *facts.asset_columns,
        facts.component_columns[0],
        Column("failures", "Failures", n.count),
        Column("expected_failures", "Expected if like the rest", n.estimate),
    ]
    return table(
        "outliers",
        "Components that fail far more on one asset than on its peers",
        facts[BadComponent],
        columns,
        caption="Some assets seem not to have been in service all the time, which may explain "
        "this. Enter their dates in the assets register."
        if facts.gap_share("service_dates")
        else "This is more than chance explains. Look at how the asset is used, installed and set.",
        mart="bad_assets",
    )


def _sites_and_makes(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("factor", "Differs by", capital),
        Column("level", "This one"),
        Column("reference_level", "Compared with"),
        Column("life_ratio", "Lasts (times as long)", n.estimate),
        Column("life_ratio_lower", "At least", n.estimate),
        Column("life_ratio_upper", "At most", n.estimate),
    ]
    title = "Sites and makes where a component's life differs"
    return table("effects", title, facts[LifeEffect], columns, mart="life_effects")


def _open_stops(facts: Facts) -> Table | None:
    columns = [
        *facts.asset_columns,
        Column("since", "Down since", n.day),
        Column("downtime_hours", "Down so far (h)", n.measured),
        Column("is_planned", "Kind", lambda planned: "Planned" if planned else "Unplanned"),
    ]
    return table(
        "open-outages",
        "Stops that are still open",
        facts[OpenOutage],
        columns,
        caption="A stop with no length has been open too long to believe. Close it in the log.",
        mart="outages",
        folded=True,
    )
