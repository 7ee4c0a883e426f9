-- A rule still requires mandated work. A different kind of PM is not what was declined.
select policies.asset_type, policies.component
from int_policies_chosen as policies
inner join registers.decisions as decided
    on decided.action_key = concat_ws('/',
        'pm',
        policies.asset_type.replace('%', '%25').replace('/', '%2F'),
        policies.component.replace('%', '%25').replace('/', '%2F')
    )
where decided.decision = 'declined'
    and policies.policy <> 'run_to_failure'
    and policies.mandated_interval_hours is null
    and coalesce(decided.policy = policies.policy, true)
