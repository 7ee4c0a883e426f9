with events as (
    select * from int_events_classified where is_failure and in_window
),

-- Rows for one failure of a component make one repair, from the first start to the last end.
repairs as (
    select
        asset_type,
        component,
        outage_id,
        computed.working_between_us(calendar_number, min(started_at), max(down_until)) / 3.6e9
            as hours,
        bool_or(is_open) as is_open
    from events
    where downtime_hours is not null
    group by asset_type, component, outage_id, calendar_number
)

select group_id, outage_id, hours, is_open
from repairs
inner join int_life_groups using (asset_type, component)
where hours > 0
