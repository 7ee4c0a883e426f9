-- Sums of squares give the returns their uncertainty. They are taken in whole seconds, so that no
-- total depends on the order of rows.
with outages as (
    select
        *,
        down_us // 1000000 as down_s,
        diagnosis_us // 1000000 as diagnosis_s,
        is_failure and not is_repair_open and down_us is not null as is_closed_repair
    from int_outages_charged
)

select
    asset_type,
    component,
    outage_mode,
    count(*) as outages,
    count(*) filter (is_repeat_visit) as repeat_visits,
    count(*) filter (is_missed_fault) as missed_faults,
    count(down_us) as timed_outages,
    sum(down_us) / 3.6e9 as downtime_hours,
    sum(down_s::hugeint * down_s) / 3600.0 ^ 2 as downtime_squares,
    count(down_us) filter (is_instrument_fault) as instrument_outages,
    sum(if(is_instrument_fault, down_us, 0)) / 3.6e9 as instrument_hours,
    sum(if(is_instrument_fault, down_s::hugeint * down_s, 0)) / 3600.0 ^ 2 as instrument_squares,
    count(diagnosis_us) as diagnosed_outages,
    sum(diagnosis_us) / 3.6e9 as diagnosis_hours,
    sum(diagnosis_s::hugeint * diagnosis_s) / 3600.0 ^ 2 as diagnosis_squares,
    sum(down_us) filter (diagnosis_us is not null) / 3.6e9 as diagnosed_downtime_hours,
    count(*) filter (is_closed_repair) as repairs,
    sum(down_us) filter (is_closed_repair) / 3.6e9 as repair_hours,
    sum(down_s::hugeint * down_s) filter (is_closed_repair) / 3600.0 ^ 2 as repair_squares
from outages
group by asset_type, component, outage_mode
