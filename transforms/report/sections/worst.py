"""The assets that lose the most, and those that do worse than their peers."""

from collections.abc import Sequence
from datetime import date

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, instruction
from wearline.transforms.report.blocks import (
    REACTIVE,
    Column,
    ReportSection,
    Table,
    about_months,
    table,
)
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


class AgainstPeers(Row):
    SQL = """
        select *, count(*) over () as total_rows, count(distinct asset_id) over () as assets
        from peer_comparisons where is_bad_actor and {site} and {type} and {asset}
        order by not is_active, p_value, asset_id, measure limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    is_active: bool
    measure: str
    loss: float
    expected_loss: float
    loss_ratio: float | None
    recent_loss: float | None
    recent_expected_loss: float | None
    assets: int
    total_rows: int

    @property
    def lately(self) -> str | None:
        if not self.is_active:
            return "No longer in service"
        if self.recent_loss == self.loss or self.recent_expected_loss is None:
            return None
        return f"{n.count(self.recent_loss or 0)} against {n.count(self.recent_expected_loss)}"


class BadComponentRow(Row):
    SQL = """
        select *, count(*) over () as total_rows
        from bad_assets inner join (select asset_id, site from assets) using (asset_id)
        left join (
            select asset_id, component, policy, interval_hours from pm_asset_policies
            where is_own_plan
        ) using (asset_id, component)
        where {site} and {type} and {asset}
        order by failures - expected_failures desc, asset_id, component limit $rows
    """
    asset_id: str
    asset_type: str
    site: str | None
    component: str
    failures: int
    expected_failures: float
    policy: str | None
    interval_hours: float | None
    total_rows: int

    @property
    def own_plan(self) -> str | None:
        return self.policy and instruction(self.policy, self.interval_hours)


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


def worst(facts: Facts) -> ReportSection | None:
    whole, recent = facts.period("whole_log"), facts.headline_period
    if not (whole and recent and whole.outages):
        return None
    assets = facts.rows(WorstAsset, first_month=recent.first_month)
    blocks = [
        *facts.each(_bad_actors, _bad_components),
        facts.attempt("worst assets", _worst_assets, facts, assets, recent),
        *facts.each(_sites_and_makes, _open_stops),
    ]
    finding = f"{_verdict(facts[AgainstPeers], whole)} {_concentration(assets, recent)}".strip()
    return ReportSection("The assets that give most trouble", finding, blocks)


def _verdict(rows: Sequence[AgainstPeers], whole: Period) -> str:
    if not rows:
        return "No asset is clearly worse than its peers." * (whole.assets > 1)
    worse = "is clearly worse than its" if rows[0].assets == 1 else "are clearly worse than their"
    return f"Over the whole log, {count_of(rows[0].assets, 'asset')} {worse} peers."


def _bad_actors(facts: Facts) -> Table | None:
    titles = {
        "jobs": "Reactive jobs",
        "cost": facts.money.heading("Reactive cost"),
        "downtime": "Unplanned downtime (h)",
    }
    columns = [
        *facts.asset_columns,
        Column("measure", "Measured in", titles.__getitem__),
        Column("loss", "It had", n.count),
        Column("expected_loss", "At its peers' rate", n.count),
        Column("loss_ratio", "Times as much", n.estimate, "bad-actor", bar=True),
        Column("lately", "In the last part of the log"),
    ]
    return table(
        "bad-actors",
        "Bad actors against their peers",
        facts[AgainstPeers],
        columns,
        caption="Peers are the other assets of its type, in the same years and for the same "
        "operating hours. A larger or harder-worked asset can stand out for that reason alone.",
        mart="peer_comparisons",
        subjects=REACTIVE,
    )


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
    period = about_months(recent.first_month, recent.last_month)
    return table("assets", title, assets, columns, mart="monthly_kpis", subjects=period)


def _bad_components(facts: Facts) -> Table | None:
    columns = [
        *facts.asset_columns,
        facts.component_columns[0],
        Column("failures", "Failures", n.count),
        Column("expected_failures", "Expected if like the rest", n.estimate),
        Column("own_plan", "Its own PM", link=lambda _: "own-policies"),
    ]
    return table(
        "outliers",
        "Components that fail far more on one asset than on its peers",
        facts[BadComponentRow],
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
