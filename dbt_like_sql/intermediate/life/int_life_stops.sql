with units as (
    select * from int_life_units
),

-- The components whose events bear on a unit: its own, and the one that it is renewed with.
followed as (
    select *, component as logged_as, true as is_own from units
    union all
    select *, renewed_with, false from units where renewed_with is not null
),

events as (
    select
        units.unit_id,
        events.event_key,
        events.outage_id,
        events.started_at,
        events.down_until,
        events.is_failure and is_own as is_failure,
        events.kind = 'preventive' or not is_own as is_pm,
        events.kind = 'preventive' and is_own and is_work_unread as is_unread,
        events.in_window,
        -- Time, then key, as one number: comparing pairs is several times slower.
        epoch_us(events.started_at) * 18446744073709551616 + events.event_key as place
    from int_events_classified as events
    inner join followed as units
        on units.asset_number = events.asset_number and units.logged_as = events.component
    where (
            events.kind = 'preventive' and (events.renews or services_count)
            or events.is_failure and (is_own or renewed_at_its_failure)
        )
        and case
            when units.position is null then true
            when list_contains(position_list, life_position) then life_position = units.position
            -- A PM that names no position renews all. A failure gets one by lot, which can only
            -- hide wear-out and never invent it.
            when events.is_failure and is_own then units.position
                = position_list[(hash(events.started_at) % len(position_list))::bigint + 1]
            else true
        end
        and (
            events.in_window
            or events.started_at < units.observed_from
                and coalesce(events.started_at >= units.in_service_at, true)
        )
),

-- A date-only log starts all of a day's rows at midnight, so they share an outage too.
in_window as (
    select
        unit_id,
        outage_id,
        bool_or(is_failure) as failed,
        bool_or(is_pm) as serviced,
        coalesce(bool_and(is_unread) filter (is_pm), false) as is_unread_pm,
        coalesce(min(started_at) filter (is_failure), min(started_at)) as stopped_at,
        coalesce(arg_min(event_key, place) filter (is_failure), arg_min(event_key, place))
            as event_key
    from events
    where in_window
    group by unit_id, outage_id
),

-- A renewal on record from before the window still dates the part.
before_window as (
    select
        unit_id,
        epoch_us(started_at) - epoch_us(observed_from) as sequence,
        round(least(epoch_us(max(down_until)) - epoch_us(observed_from), 0) / 3.6e9 * usage, 6)
            as clock_hours,
        max(down_until) as back_at,
        min(event_key) as event_key,
        bool_or(is_failure) as failed,
        bool_or(is_pm) as serviced,
        coalesce(bool_and(is_unread) filter (is_pm), false) as is_unread_pm
    from events
    inner join units using (unit_id)
    where not in_window
    group by unit_id, started_at, observed_from, usage
)

select
    unit_id,
    outage_id as sequence,
    round(clock_hours, 6) as clock_hours,
    stopped_at,
    outages.down_until as back_at,
    failed,
    serviced,
    is_unread_pm,
    event_key
from in_window
inner join int_outages_clocked using (outage_id)
inner join int_outages_merged as outages using (outage_id)
union all by name
select * from before_window
union all by name
select
    unit_id,
    9223372036854775807 as sequence,
    operating_hours as clock_hours,
    observed_to as stopped_at,
    false as failed,
    false as serviced,
    false as is_unread_pm
from units
