"""The rows that several sections need."""

from datetime import date, datetime

from wearline.transforms.report.rows import Row

KPI_TOTALS = """
    sum(failures)::bigint as failures,
    sum(unplanned_hours::decimal(18, 6))::double as unplanned_hours,
    sum(planned_hours::decimal(18, 6))::double as planned_hours,
    sum(uptime_hours::decimal(18, 6))::double
        / nullif(sum((uptime_hours + downtime_hours)::decimal(18, 6)), 0) as availability,
    mtbf(sum(operating_hours::decimal(18, 6))::double, sum(failures)) as mtbf_hours,
    mttr(sum((mttr_hours * closed_repairs)::decimal(18, 6))::double, sum(closed_repairs))
        as mttr_hours
"""
"""Totals of `asset_kpis` or `monthly_kpis`. Sums of decimals do not depend on the rows' order."""


class LatestRun(Row):
    SQL = """
        select run_id, as_of,
            (select count(*) from runs as old
                where status = 'published' and old.run_id < runs.run_id) as earlier_runs
        from runs order by run_id desc limit 1
    """
    run_id: int
    as_of: datetime
    earlier_runs: int


class Coverage(Row):
    SQL = """
        select
            count(*) as assets,
            min(observed_from)::date as first_day,
            max(observed_to)::date as last_day,
            (select count(*) from events
                where {site} and {type} and {asset} and {started_at}) as events
        from assets where {site} and {type} and {asset}
    """
    assets: int
    first_day: date | None
    last_day: date | None
    events: int


class Choices(Row):
    """The sites and asset types, the largest first."""

    SQL = """
        select
            (select coalesce(list(site order by assets desc, site)[:1000], []) from
                (select site, count(*) as assets from assets where site is not null group by all)
            ) as sites,
            (select coalesce(list(asset_type order by assets desc, asset_type)[:1000], []) from
                (select asset_type, count(*) as assets from assets group by all)
            ) as asset_types
    """
    sites: list[str]
    asset_types: list[str]


class Period(Row):
    """With a filter there is one period: all that the filter lets through."""

    UNFILTERED_SQL = "from fleet_kpis"
    SQL = f"""
        select
            'whole_log' as period, true as is_headline,
            min(month) as first_month, max(month) as last_month,
            count(distinct asset_id) as assets,
            count(distinct asset_id) filter (uptime_hours is not null) as timed_assets,
            sum(outages)::bigint as outages,
            sum(closed_repairs)::bigint as closed_repairs,
            sum(untimed_outages)::bigint as untimed_outages,
            {KPI_TOTALS}
        from monthly_kpis
        where {{site}} and {{type}} and {{asset}} and {{month}}
        having count(*) > 0
    """
    period: str
    is_headline: bool
    first_month: date
    last_month: date
    assets: int
    timed_assets: int
    outages: int
    failures: int
    closed_repairs: int
    untimed_outages: int
    unplanned_hours: float | None
    planned_hours: float | None
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None


class Gap(Row):
    SQL = "from data_gaps order by rank"
    gap: str
    advice: str
    evidence: str
    affected_share: float


class LoadTotals(Row):
    SQL = """
        select
            count(*) filter (status = 'loaded') as files,
            count(*) filter (needs_attention) as refused,
            coalesce(sum(rows_read), 0)::bigint as rows_read,
            coalesce(sum(rows_loaded), 0)::bigint as rows_loaded,
            coalesce(sum(rows_duplicate), 0)::bigint as rows_duplicate,
            coalesce(sum(rows_ignored), 0)::bigint as rows_ignored,
            coalesce(sum(rows_quarantined), 0)::bigint as rows_quarantined,
            coalesce(sum(rows_loaded) filter (status = 'loaded' and delivered_at > (
                select max(started_at) from runs
                where status = 'published' and run_id < (select max(run_id) from runs)
            )), 0)::bigint as rows_new
        from loads
    """
    files: int
    refused: int
    rows_read: int
    rows_loaded: int
    rows_duplicate: int
    rows_ignored: int
    rows_quarantined: int
    rows_new: int


REPORTED_LIVES = """(
    from life_models as lives
    where basis <> 'none' or not exists (
        from mttr_allocations as units
        where has_children
            and units.asset_type = lives.asset_type and units.component = lives.component
    )
)"""
"""Leaves out assemblies that have no life of their own."""


class PanelKey(Row):
    """The components that get a panel: those with most to gain, then those with most at stake."""

    SQL = f"""
        select asset_type, component, count(*) over () as total_rows,
            if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year) as gain
        from {REPORTED_LIVES} inner join pm_policies using (asset_type, component)
        where {{type}} and {{component}}
        order by decided_by <> 'saving', if(gain > 0, gain, null) desc nulls last, importance_rank
        limit $components
    """
    asset_type: str
    component: str
    total_rows: int
