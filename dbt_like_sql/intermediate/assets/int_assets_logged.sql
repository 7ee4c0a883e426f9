with events as (
    select * from int_events_current
),

names as (
    select * from int_names_spelled
),

by_spelling as (
    select
        source,
        asset_id,
        asset_type,
        count(*) as typed_rows,
        max(started_at) as typed_at,
        max((started_at, site)) filter (site is not null) as newest_site
    from events
    group by all
    -- A file that covers an asset and lists no stop is exposure.
    union all by name
    select source, asset_id, asset_type, 1 as typed_rows, stated_from as typed_at
    from stg_stated_periods
    where stated_from <= (select as_of from computed.params)
),

by_asset as (
    select
        ids.spelling as asset_id,
        list(distinct source) as sources,
        -- The newest type counts, unless a single row gives it against others that agree.
        (max((typed_rows > 1, typed_at, asset_type)) filter (asset_type is not null))[3]
            as asset_type,
        max(newest_site)[2] as site
    from by_spelling
    inner join names as ids on ids.field = 'asset_id' and ids.name = by_spelling.asset_id
    group by all
)

select asset_id, sources, types.spelling as asset_type, sites.spelling as site
from by_asset
left join names as types on types.field = 'asset_type' and types.name = by_asset.asset_type
left join names as sites on sites.field = 'site' and sites.name = by_asset.site
