"""Says where the logs and the registers leave the counted time unclear."""

from collections.abc import Callable

from wearline.flows.run_context import RunContext
from wearline.transforms.messages import observation, registers
from wearline.transforms.messages.finding import Finding

# Each query lists the names that its finding is about.
_CHECKS: dict[Callable[..., Finding], str] = {
    observation.OpenTooLong: """
        select asset_id from int_events_placed where is_open and downtime_hours is null
    """,
    observation.SourceWithoutEnds: "select source from computed.sources where not records_ends",
    observation.EventsOutsideWindow: """
        select asset_id from int_events_placed inner join computed.log_spans using (source)
        where not in_window and (started_at < busy_from or started_at > busy_to) is not true
    """,
    registers.AssetsNotRegistered: """
        select asset_id from int_assets_observed
        where not is_registered and exists (from registers.assets)
    """,
    registers.TypesWithoutAssets: """
        select asset_type from (
            select asset_type from registers.components
            union select asset_type from registers.asset_types
            union select asset_type from registers.parts
            union select asset_type from registers.experts
        )
        anti join int_assets_observed using (asset_type)
        where exists (from int_assets_logged)
    """,
    registers.RenewedWithUnknown: """
        select listed.component from registers.components as listed
        anti join int_groups_listed as groups
            on groups.asset_type = listed.asset_type and groups.component = listed.renewed_with
        where renewed_with <> 'whole asset'
    """,
    observation.MeterChanged: "select asset_id from int_meters_read where is_doubted",
    observation.OutageSwallowsEvents: """
        select asset_id from int_outages_merged
        where events >= 4 and not is_open
            and unplanned_hours > (select open_limit_hours from computed.params)
    """,
    observation.OpenBesideClosed: """
        select asset_id
        from (from int_events_placed where ended_at is not null)
        semi join (from int_events_placed where is_open and event_id is null)
            using (asset_number, started_at, source)
    """,
    observation.StopsStacked: "select source from int_stops_stacked",
    observation.AssetsChangeSite: """
        with sited as not materialized (
            select asset_id, site, started_at from int_events_current where site is not null
        ),
        moves as (
            select
                asset_id,
                lower(site) <> lag(lower(site))
                    over (partition by asset_id order by started_at, lower(site)) as moved
            from sited
            semi join (
                select asset_id from (select distinct asset_id, site from sited)
                group by all having count(distinct lower(site)) > 1
            ) using (asset_id)
        )
        select asset_id from moves group by asset_id having count(*) filter (moved) >= 3
    """,
    observation.GapBetweenSources: """
        with spans as (
            select distinct asset_id, observed_from, observed_to
            from (select asset_id, unnest(sources) as source from int_assets_logged)
            inner join computed.sources using (source)
        )
        select asset_id from spans
        group by asset_id having max(observed_from) - min(observed_to) > interval 60 day
    """,
}
_TAKE_THE_OPEN_LIMIT = (observation.OpenTooLong, observation.OutageSwallowsEvents)


def note_unclear_time(context: RunContext) -> None:
    limit_days = context.settings.observation.open_limit_days
    lists = (f"(select list(distinct name) from ({sql}) as t(name))" for sql in _CHECKS.values())
    ((*found, has_events, has_files),) = context.execute(f"""
        select {", ".join(lists)}, exists (from int_assets_logged), exists (from store.deliveries)
    """).fetchall()
    for finding, names in zip(_CHECKS, found, strict=True):
        if names:
            limit = (limit_days,) if finding in _TAKE_THE_OPEN_LIMIT else ()
            context.note(finding(sorted(names), *limit))
    if not has_events:
        context.note(observation.NoEventsYet(has_files))
