with listed as (
    select * from int_assets_listed
),

sources as (
    select * from computed.sources inner join computed.log_spans using (source)
),

own_sources as (
    select asset_id, asset_type, site, unnest(sources) as source from listed
),

-- An asset with no events is watched by the sources that log its nearest peers.
peer_sources as (
    select listed.asset_id, peers.source
    from listed
    cross join (select distinct asset_type, site, source from own_sources) as peers
    where listed.sources is null
    qualify rank() over (
        partition by listed.asset_id
        order by
            peers.asset_type = listed.asset_type desc,
            peers.site is not distinct from listed.site desc
    ) = 1
),

-- Where each of a source's files states its asset and period, that is when the asset was watched.
stated as (
    select source, spelling as asset_id, min(stated_from) as stated_from, max(stated_to) as stated_to
    from stg_stated_periods
    inner join int_names_spelled on field = 'asset_id' and name = asset_id
    where source not in (select source from stg_stated_periods where asset_id is null)
    group by all
),

watched as (
    select
        asset_id,
        min(greatest(observed_from, busy_from, stated_from)) as watched_from,
        max(least(observed_to, busy_to, if(stated_to < newest_at, stated_to, null))) as watched_to,
        min(first_event_at) as first_event_at,
        max(last_event_at) as last_event_at,
        count(stated_from) > 0 as is_period_stated,
        bool_or(records_ends) as records_ends
    from (select asset_id, source from own_sources union select * from peer_sources)
    inner join sources using (source)
    left join stated using (source, asset_id)
    group by asset_id
)

select
    listed.* exclude (sources),
    coalesce(records_ends, false) as records_ends,
    coalesce(is_period_stated, false) as is_period_stated,
    coalesce(watched_to, params.as_of) as watched_to,
    greatest(coalesce(watched_from, params.as_of), in_service_at) as opens_at,
    least(coalesce(watched_to, params.as_of), retired_at) as closes_at,
    -- A silence shows nothing while the whole log is silent.
    greatest(opens_at, first_event_at) as logged_from,
    least(closes_at, last_event_at) as logged_to,
    coalesce(in_service_at >= watched_from, false) as new_in_window,
    coalesce(retired_at > params.as_of, not is_gone, true)
        and coalesce(in_service_at <= params.as_of, true) as is_in_service
from listed
left join watched using (asset_id)
cross join computed.params
