select
    event_key,
    row_number,
    coalesce(outage_mode = 'unknown', false) as is_unknown,
    coalesce(mode.indicated, matched.indicated, if(matched.indication_correct is null, null, true))
        as indicated,
    coalesce(mode.indication_correct, matched.indication_correct) as indication_correct,
    coalesce(mode.repaired, matched.repaired) as repaired
from int_corrections_matched as matched
left join computed.mode_facts as mode using (outage_mode)
semi join (
    select event_key from int_events_placed
    semi join int_corrections_matched using (event_key)
    where kind = 'corrective'
) using (event_key)
where outage_mode is not null
    or coalesce(matched.indicated, matched.indication_correct, matched.repaired) is not null
qualify rank = max(rank) over (partition by event_key)
