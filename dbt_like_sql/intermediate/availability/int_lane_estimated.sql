with counts as (
    select
        asset_type,
        component,
        sum(outages) as outages,
        sum(if(outage_mode = 'reset_okay', outages, 0)) as n1,
        sum(if(outage_mode = 'cannot_justify', outages, 0)) as n2,
        sum(if(outage_mode = 'false_alarm', outages, 0)) as n3,
        sum(if(outage_mode = 'assisted_repair', outages, 0)) as n4,
        sum(if(outage_mode = 'misled_repair', outages, 0)) as n5,
        sum(if(outage_mode = 'manual_repair', outages, 0)) as n6,
        sum(if(outage_mode = 'unknown', outages, 0)) as unknown_outages,
        sum(repeat_visits) as repeat_visits,
        sum(missed_faults) as missed_faults,
        sum(timed_outages) as timed_outages,
        sum(downtime_hours order by outage_mode) as downtime_hours
    from int_modes_totalled
    group by asset_type, component
)

select
    counts.*,
    n1 as reset_okay_outages,
    n2 as cannot_justify_outages,
    n3 as false_alarm_outages,
    n4 as assisted_repair_outages,
    n5 as misled_repair_outages,
    n6 as manual_repair_outages,
    nullif(timed_outages, 0) / nullif(uptime_hours, 0) as outage_rate_per_hour,
    (n1 + n3 + n4 + n5) / nullif(n1 + n2 + n3 + n4 + n5 + n6, 0) as indicated_share,
    (n1 + n4) / nullif(n1 + n3 + n4 + n5, 0) as right_indication_share,
    n4 / nullif(n1 + n4, 0) as repair_share_if_right,
    n5 / nullif(n3 + n5, 0) as repair_share_if_wrong,
    n6 / nullif(n2 + n6, 0) as repair_share_if_unindicated,
    uptime_hours,
    downtime_hours / nullif(uptime_hours, 0) as downtime_per_uptime,
    availability
from counts
inner join int_types_measured using (asset_type)
