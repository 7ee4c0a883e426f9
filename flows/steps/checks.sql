delete from store.delivery_measures where delivery_id in $ids;
-- Only the rows that a delivery added count, so that an overlap with the last one hides nothing.
insert into store.delivery_measures by name
with versions as not materialized (
    select source, versions.*
    from store.event_versions as versions
    inner join store.deliveries using (delivery_id)
    where not is_cancelled
),

spans as (
    select
        delivery_id,
        min(started_at) as first_at,
        max(started_at) as last_at,
        max(max(started_at)) over (
            partition by source order by delivery_id rows between unbounded preceding and 1 preceding
        ) as known_until
    from versions
    group by source, delivery_id
),

-- A delivery that carries the log on is measured over the time that it adds. One that fills in the
-- past, such as another asset's file, is measured over its own time.
periods as (
    select
        delivery_id,
        last_at,
        last_at > known_until is true as carries_on,
        if(carries_on, known_until, first_at) as from_at
    from spans
    where delivery_id in $ids
),

counted as (
    select
        delivery_id,
        count(*) as rows,
        count(*) filter (started_at > from_at or not carries_on) as rows_in_period,
        any_value(epoch(last_at) - epoch(from_at)) / 86400 as days,
        count(coalesce(ended_at, if(duration_hours is not null, started_at, null))) as ended_at,
        count(columns([
            'event_id', 'asset_type', 'site', 'component', 'description', 'resolution', 'code',
            'cost', 'meter_hours'
        ]))
    from versions
    inner join periods using (delivery_id)
    group by delivery_id
),

assets as (
    select
        delivery_id,
        delivery_id = min(delivery_id) over (partition by source, lower(asset_id)) as is_new
    from (select distinct source, delivery_id, asset_id from versions)
)

select
    delivery_id, 'rows_per_day' as measure, '' as field, rows_in_period as amount,
    greatest(days, 1 / 24) as base
from counted
union all
select delivery_id, 'blank_share', field, rows - filled, rows
from (
    unpivot (select * exclude (rows_in_period, days) from counted)
    on columns(* exclude (delivery_id, rows)) into name field value filled
)
union all
select delivery_id, 'new_asset_share', '', count(*) filter (is_new), count(*)
from assets
where delivery_id in $ids
group by delivery_id
