select risks.*, units.asset_id, units.asset_type, units.component, models.basis
from computed.failure_risks as risks
inner join int_life_units as units using (unit_id)
inner join computed.life_models as models using (group_id)
order by unit_id
