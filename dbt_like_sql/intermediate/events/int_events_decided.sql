with events as (
    select
        read.*,
        kind = 'corrective' as is_unplanned,
        coalesce(paired.is_alarm and paired.has_work, false) as is_explained,
        coalesce(paired.is_work, false) and not is_stated_unknown as follows_alarm,
        is_explained and not is_stated_unknown as takes_from_work,
        coalesce(paired.is_alarm and paired.is_in_planned_work, false) as is_in_planned_work,
        if(paired.event_key is null, if(is_open, null, downtime_hours), unattended_hours)
            as stop_hours,
        coalesce(
            alarm_feed and not is_stated_unknown and not date_only
                and coalesce(stated_repaired, text_repaired) is not true
                and stop_hours <= params.short_stop_hours,
            false
        ) as is_short_stop,
        paired.* exclude (event_key, is_in_planned_work)
    from int_events_read as read
    left join int_outages_paired as paired using (event_key)
    cross join computed.mode_params as params
),

facts as (
    select
        *,
        case
            when not is_unplanned then null
            when stated_indicated is not null then stated_indicated
            when takes_from_work then work_indicated
            when alarm_feed or follows_alarm then true
            else text_indicated
        end as indicated,
        case
            when indicated is not true then null
            when stated_correct is not null then stated_correct
            when takes_from_work then work_correct
            -- Either record is enough to show the indication wrong.
            when follows_alarm then least(text_correct, alarm_correct)
            when is_short_stop then coalesce(text_correct, true)
            else text_correct
        end as indication_correct,
        case
            when not is_unplanned then null
            when stated_repaired is not null then stated_repaired
            when takes_from_work then coalesce(work_repaired, text_repaired)
            when follows_alarm then coalesce(text_repaired, alarm_repaired)
            when is_short_stop then false
            else text_repaired
        end as repaired,
        stated_repaired is not null and coalesce(
            not stated_indicated or (stated_indicated and stated_correct is not null), false
        ) or is_stated_unknown as is_all_stated
    from events
),

modes as (
    select
        facts.*,
        case
            when not is_unplanned then null
            when is_stated_unknown then 'unknown'
            else coalesce(lane.outage_mode, 'unknown')
        end as outage_mode
    from facts
    left join computed.mode_facts as lane
        on lane.repaired = facts.repaired
        and lane.indicated = coalesce(facts.indicated, true)
        and lane.indication_correct
            is not distinct from if(not facts.indicated, null, facts.indication_correct)
)

select
    event_key,
    indicated, indication_correct, repaired, outage_mode,
    case
        when not is_unplanned then null
        when stated_basis is not null then stated_basis
        when is_explained then 'outage'
        when alarm_feed and coalesce(text_repaired, text_correct) is null then 'alarm_feed'
        when text_evidence is not null then 'text'
        when follows_alarm then 'outage'
        else 'none'
    end as mode_basis,
    case
        when not is_unplanned then null
        when is_all_stated then stated_evidence
        else nullif(concat_ws(
            '; ',
            stated_evidence,
            case
                when is_explained then concat_ws(': ', 'work order in the same outage', work_evidence)
                else text_evidence
            end,
            case
                when follows_alarm then 'alarm in the same outage'
                when is_short_stop and text_repaired is null
                    then 'alarm cleared in ' || round(stop_hours * 60)::bigint || ' min with no work'
                when alarm_feed and not is_explained then 'row of an alarm feed'
            end
        ), '')
    end as mode_evidence,
    -- A repair or an unknown is a failure. The exception is a feed's alarm that work accounts for.
    is_unplanned and case
        when outage_mode <> 'unknown' and not repaired then false
        when not alarm_feed then true
        when is_explained
            then stated_basis is not distinct from 'correction' and repaired is true
                and work_repaired is false
        when is_in_planned_work then repaired is true
        else repaired is not false
    end as is_failure,
    outage_mode = 'misled_repair' and is_instrument is true as is_instrument_fault,
    is_unplanned and not alarm_feed and not is_explained as is_visit
from modes
