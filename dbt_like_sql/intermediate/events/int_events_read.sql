-- Each fact comes from the first of these that gives it: a correction, the log's mode, the log's
-- facts, the code table. The text's facts are kept apart, as the rest of the outage may outrank them.
with corrections as (
    select * from int_corrections_applied
),

codes as (
    select source, code, outage_mode, indicated, indication_correct, repaired
    from computed.mode_codes
    left join computed.mode_facts using (outage_mode)
),

joined as (
    select
        events.* exclude (indicated, indication_correct, repaired, outage_mode),
        coalesce(
            corrections.indicated, mode.indicated, events.indicated,
            if(events.indication_correct is null, null, true), codes.indicated
        ) as stated_indicated,
        coalesce(
            corrections.indication_correct, mode.indication_correct, events.indication_correct,
            codes.indication_correct
        ) as stated_correct,
        coalesce(corrections.repaired, mode.repaired, events.repaired, codes.repaired)
            as stated_repaired,
        case
            when corrections.event_key is not null then 'correction'
            when mode.outage_mode is not null then 'explicit_mode'
            when coalesce(events.indicated, events.indication_correct, events.repaired) is not null
                then 'explicit_facts'
            when codes.code is not null then 'code'
        end as stated_basis,
        case stated_basis
            when 'correction' then 'corrections, row ' || corrections.row_number
            when 'explicit_mode' then mode.outage_mode
            when 'explicit_facts' then concat_ws(
                ', ',
                'indicated = ' || events.indicated,
                'indication_correct = ' || events.indication_correct,
                'repaired = ' || events.repaired,
                if(codes.code is not null, 'code ' || events.code, null)
            )
            when 'code' then events.code
        end as stated_evidence,
        -- "Unknown" from a correction or the code table is an answer, and ends the search.
        coalesce(corrections.is_unknown, false)
            or coalesce(stated_basis = 'code' and codes.outage_mode = 'unknown', false)
            as is_stated_unknown,
        corrections.indicated as corrected_indicated,
        corrections.indication_correct as corrected_correct,
        corrections.repaired as corrected_repaired,
        -- A machine's message such as "replace filter" is no record of work.
        is_stated_unknown or coalesce(alarm_feed and texts.is_request, false) as ignores_text,
        -- Where Lane's own words leave the outcome open, the order's action or damage settles it.
        texts.repaired is null and readings.needed_repair is not null
            and not (ignores_text or alarm_feed) as is_read_as_order,
        case
            when is_read_as_order then coalesce(texts.indicated, readings.tells_of_alarm)
            when not ignores_text then texts.indicated
        end as text_indicated,
        case
            when is_read_as_order then coalesce(texts.indication_correct, true)
            when not ignores_text then texts.indication_correct
        end as text_correct,
        case
            when is_read_as_order then readings.needed_repair
            when not ignores_text then texts.repaired
        end as text_repaired,
        case
            when is_read_as_order
                then nullif(concat_ws('; ', texts.evidence, coalesce(readings.evidence, readings.work_action)), '')
            when not ignores_text then texts.evidence
        end as text_evidence,
        texts.is_instrument
    from int_events_placed as events
    left join corrections using (event_key)
    left join computed.mode_facts as mode on mode.outage_mode = events.outage_mode
    left join codes on codes.source = events.source and codes.code = lower(trim(events.code))
    left join cache.text_facts as texts using (wording_key)
    inner join int_wordings_read as readings on readings.reading_key = events.reading_key
)

select
    * exclude (
        corrected_indicated, corrected_correct, corrected_repaired, ignores_text, is_read_as_order
    ) replace (
        if(is_stated_unknown, corrected_indicated, stated_indicated) as stated_indicated,
        if(is_stated_unknown, corrected_correct, stated_correct) as stated_correct,
        if(is_stated_unknown, corrected_repaired, stated_repaired) as stated_repaired
    )
from joined
