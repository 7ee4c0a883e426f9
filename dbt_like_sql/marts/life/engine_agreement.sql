select groups.asset_type, groups.component, found.*
from computed.engine_agreement as found
inner join int_life_groups as groups using (group_id)
order by group_id, engine
