-- Lets a stop find its months by an equality join, far quicker than a join on ranges.
select *, unnest(generate_series(
    floor(opens_us / 864e8)::bigint, floor((closes_us - 1) / 864e8)::bigint
)) as day
from int_months_listed
