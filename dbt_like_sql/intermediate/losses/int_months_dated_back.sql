with months as (
    select month, date_diff('month', month, max(month) over ()) // 12 as years_back
    from int_months_listed
    where month <= (select max(last_month) from int_periods_totalled)
)

select
    *,
    years_back < greatest((max(years_back) over () + 1) // 4, 1)
        -- Where the log all but stops, its end says nothing about today.
        or (select period = 'whole_log' from int_periods_totalled where is_headline) as is_recent
from months
