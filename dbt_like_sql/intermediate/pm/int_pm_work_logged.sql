with events as (
    select * from int_events_classified where in_window
),

-- Only components with an interval to keep are followed, which spares most of a large log.
followed as (
    select asset_type, component
    from int_policies_chosen
    where policy in ('periodic', 'inspect')
        or coalesce(current_interval_hours, mandated_interval_hours) is not null
),

-- Where the log shows renewals, they are the PM, and a greasing in between does not stand for one.
renewed as (
    select asset_type, component, bool_or(renews) and not any_value(services_count) as is_renewed
    from int_events_placed
    semi join followed using (asset_type, component)
    inner join int_life_groups using (asset_type, component)
    where kind = 'preventive'
    group by all
),

work as (
    select
        asset_id,
        asset_type,
        component,
        outage_id,
        bool_or(kind = 'preventive') as is_pm,
        bool_or(kind = 'inspection') as is_inspection,
        max(down_until) as done_at
    from events
    semi join followed using (asset_type, component)
    left join renewed using (asset_type, component)
    where kind = 'preventive' and (renews or not is_renewed) or kind = 'inspection' or is_failure
    group by asset_id, asset_type, component, outage_id
)

select work.*, clock_hours
from int_outages_clocked
inner join work using (outage_id)
