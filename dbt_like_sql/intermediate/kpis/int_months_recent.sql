with months as (
    select distinct month from int_months_totalled
)

select
    month,
    if(date_diff('month', month, max(month) over ()) < 12, 'last_12_months', 'previous_12_months')
        as period
from months
qualify date_diff('month', month, max(month) over ()) < 24
