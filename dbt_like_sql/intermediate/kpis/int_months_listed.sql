with firsts as (
    select unnest(generate_series(
        date_trunc('month', min(observed_from)::timestamp),
        max(observed_to)::timestamp,
        interval 1 month
    )) as first_day
    from int_assets_observed
    where is_observed
)

select
    first_day::date as month,
    epoch_us(first_day::timestamptz) as opens_us,
    epoch_us((first_day + interval 1 month)::timestamptz) as closes_us
from firsts
