select
    stretches.*,
    since_pm_hours + (1 - improvement_factor) * before_pm_hours as entry_hours,
    entry_hours + (to_hours - from_hours) as exit_hours,
    if(improvement_factor = 1, known_if_perfect, known_if_imperfect) as age_known
from int_life_stretches as stretches
inner join (select group_id, improvement_factor from computed.life_models) using (group_id)
