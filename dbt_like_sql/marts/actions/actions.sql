with undecided as (
    select * replace (false as is_raised_again) from int_actions_proposed
),

leading_actions as (
    select * from undecided qualify row_number() over (partition by tier order by rank) <= 20
)

select * replace (row_number() over (order by rank) as rank) from leading_actions order by rank
