with undecided as (
    select proposed.* replace (decided.action_key is not null as is_raised_again)
    from int_actions_proposed as proposed
    left join int_decisions_judged as decided using (action_key)
    where coalesce(decided.is_raised_again, true)
),

leading_actions as (
    select * from undecided qualify row_number() over (partition by tier order by rank) <= 20
)

select * replace (row_number() over (order by rank) as rank) from leading_actions order by rank
