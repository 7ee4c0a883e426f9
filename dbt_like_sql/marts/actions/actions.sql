with fleet as (
    select
        (select unplanned_hours / nullif(observed_hours, 0) * 8760 * assets
            from int_periods_totalled where period = 'whole_log') as unplanned_hours_per_year,
        (select median(downtime_cost_per_hour) from int_assets_measured) as downtime_cost_per_hour
),

priced as (
    select
        *,
        case
            when kind <> 'pm' and gain_hours_per_year < 0.005 * unplanned_hours_per_year then 5
            when confidence = 'low' then 3
            else 1
        end as tier,
        -- The fleet's usual cost of an hour only places a gain; it is never reported.
        row_number() over (order by
            coalesce(gain_money_per_year, gain_hours_per_year * downtime_cost_per_hour)
                desc nulls last,
            gain_hours_per_year desc nulls last, gain_pct desc nulls last,
            asset_type, component, kind
        ) as place
    from int_actions_priced, fleet
),

candidates as (
    select * from priced qualify row_number() over (partition by tier order by place) <= 20
    union all by name
    select *, 2 as tier from int_actions_unpriced
    union all by name
    select 4 as tier, rank as place, 'data' as kind, advice as task, evidence
    from int_gaps_ranked
    where rank <= 3
),

named as (
    select
        *,
        regexp_replace(nullif(asset_type, 'all'), '^(\d+)$', 'type \1') as type_name,
        concat_ws(': ', nullif(concat_ws(', ', type_name, nullif(component, 'whole asset')), ''), task)
            as sentence
    from candidates
)

select
    row_number() over (order by tier, place, sentence) as rank,
    *,
    upper(sentence[1]) || sentence[2:] as action
from named
order by rank
