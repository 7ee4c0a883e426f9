with settled as (
    select
        stops.* replace (
            failed and first_event_key is null as failed,
            serviced and routine_pms.event_key is null as serviced
        ),
        not stops.failed and not stops.serviced as is_end
    from int_life_stops as stops
    left join computed.follow_ups on follow_ups.event_key = if(stops.failed, stops.event_key, null)
    left join computed.routine_pms on routine_pms.event_key = if(is_unread_pm, stops.event_key, null)
)

select * exclude (is_end) from settled where failed or serviced or is_end
