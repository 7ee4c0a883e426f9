with compared as (
    select
        delivery_id, file, source, measure, nullif(field, '') as field, amount, base,
        amount / base as value,
        sum(amount) over past as past_amount,
        sum(base) over past as past_base,
        past_amount / past_base as past_value,
        delivery_id = max(delivery_id) over (partition by source) as is_latest
    from store.delivery_measures
    inner join store.deliveries using (delivery_id)
    where status = 'loaded'
    window past as (
        partition by source, measure, field order by delivery_id
        rows between 30 preceding and 1 preceding
    )
),

-- The gap in standard errors, on the scales that make the noise of a count and of a share even.
scored as (
    select
        *,
        2 * abs(if(
            measure = 'rows_per_day',
            sqrt(value) - sqrt(past_value),
            asin(sqrt(least(value, 1))) - asin(sqrt(least(past_value, 1)))
        )) / sqrt(1 / base + 1 / past_base) as standard_errors
    from compared
)

select
    * exclude (past_amount, past_base, standard_errors),
    if(past_value is null, null, case measure
        when 'rows_per_day'
            then standard_errors > 5 and (value > 3 * past_value or value < past_value / 3)
        when 'blank_share'
            -- The newest work is often still open, so it has no end, cost or resolution yet.
            then standard_errors > 5 and abs(value - past_value) > if(
                field in ('ended_at', 'cost', 'resolution'), 0.6, 0.25
            )
        -- A young log meets new assets all the time.
        else amount >= 10 and value > least(past_value + 0.4, 0.9)
    end) as has_drifted
from scored
