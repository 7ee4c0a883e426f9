with outages as (
    select outage_id, unplanned_hours, is_repair_open from int_outages_merged where events > 1
),

events as (
    select
        event_key, outage_id, kind, component, started_at, down_until, alarm_feed,
        coalesce(stated_correct, text_correct) as indication_correct,
        coalesce(stated_repaired, text_repaired) as repaired,
        coalesce(stated_indicated, text_indicated) as indicated,
        stated_indicated, stated_correct, is_stated_unknown,
        coalesce(stated_evidence, text_evidence) as evidence,
        -- Outside a feed, a row that tells of an alarm and of nothing else. Rows with only a date
        -- are left alone: sharing a day does not tie them together.
        coalesce(
            coalesce(stated_indicated, text_indicated)
                and coalesce(stated_repaired, text_repaired) is null and not date_only,
            false
        ) as tells_only_alarm
    from int_events_read
    semi join outages using (outage_id)
),

worked_on as (
    select distinct outage_id, component
    from events
    where kind = 'corrective' and not alarm_feed and not tells_only_alarm
),

sorted as (
    select
        events.*,
        kind = 'corrective' and (
            alarm_feed
            or (tells_only_alarm and (component = 'whole asset' or worked_on.component is not null))
        ) as is_alarm,
        kind = 'corrective' and not alarm_feed and not tells_only_alarm as is_work
    from events
    left join worked_on using (outage_id, component)
),

totals as (
    select
        outage_id,
        bool_and(indication_correct) filter (is_alarm) as alarm_correct,
        bool_or(repaired) filter (is_alarm) as alarm_repaired,
        bool_and(alarm_feed) as has_only_alarms,
        min(started_at) filter (kind <> 'corrective') as planned_from
    from sorted
    group by outage_id
    having bool_or(is_alarm)
),

-- The work order that speaks for the outage: a repair, else one that may have been.
main_work as (
    select *
    from sorted
    semi join totals using (outage_id)
    where is_work
    qualify row_number() over (
        partition by outage_id
        order by repaired is true desc, repaired is null desc, down_until - started_at desc,
            event_key
    ) = 1
)

select
    sorted.event_key,
    sorted.is_alarm,
    sorted.is_work,
    main_work.event_key is not null as has_work,
    alarm_correct,
    alarm_repaired,
    coalesce(main_work.stated_indicated, true) as work_indicated,
    coalesce(main_work.stated_correct, least(main_work.indication_correct, alarm_correct))
        as work_correct,
    if(main_work.is_stated_unknown, main_work.repaired, coalesce(main_work.repaired, alarm_repaired))
        as work_repaired,
    main_work.evidence as work_evidence,
    coalesce(planned_from <= sorted.started_at, false) as is_in_planned_work,
    if(has_only_alarms and alarm_repaired is not true and not is_repair_open, unplanned_hours, null)
        as unattended_hours
from sorted
inner join totals using (outage_id)
inner join outages using (outage_id)
left join main_work using (outage_id)
