with unknowns as (
    select outage_id, event_key, component, indicated, indication_correct, repaired,
        asset_type, asset_id, unplanned_hours, unplanned_us
    from int_outages_merged
    inner join int_outages_classified using (outage_id)
    where outage_mode = 'unknown'
),

listed as (
    select
        *,
        row_number() over (order by unplanned_hours desc nulls last, outage_id) as rank
    from (
        select * from unknowns
        order by unplanned_hours desc nulls last, outage_id
        limit (select review_rows from computed.mode_params)
    )
)

select
    listed.*,
    logged.source,
    logged.event_id,
    logged.started_at,
    unplanned_hours as downtime_hours,
    unplanned_hours / nullif((select sum(unplanned_us) / 3.6e9 from unknowns), 0)
        as share_of_unknown_downtime,
    coalesce(nullif(concat_ws(
        ' ',
        if(listed.indicated is null, questions.indicated, null),
        if(listed.indicated and listed.indication_correct is null, questions.indication_correct, null),
        if(listed.repaired is null, questions.repaired, null)
    ), ''), questions.marked_unknown) as question,
    logged.code,
    logged.description,
    logged.resolution,
    logged.file,
    logged.row_number
from int_events_current as logged
inner join listed using (event_key)
cross join computed.fact_questions as questions
order by rank
