-- A row typed by hand may give only the key. Its subject is then today's recommendation's.
select
    decided.action_key,
    decided.decision,
    decided.reason,
    decided.decided_at,
    coalesce(decided.action, proposed.action) as action,
    coalesce(decided.kind, proposed.kind) as kind,
    coalesce(decided.asset_type, proposed.asset_type) as asset_type,
    coalesce(decided.component, proposed.component) as component,
    coalesce(decided.asset_id, proposed.asset_id) as asset_id,
    struct_pack(
        decided.policy, decided.interval_hours, decided.gain_money_per_year,
        decided.gain_hours_per_year, decided.cases, decided.confidence
    ) as evidence_then,
    if(proposed.action_key is null, null, struct_pack(
        proposed.policy, proposed.interval_hours, proposed.gain_money_per_year,
        proposed.gain_hours_per_year, proposed.cases, proposed.confidence
    )) as evidence_now
from registers.decisions as decided
left join int_actions_proposed as proposed using (action_key)
