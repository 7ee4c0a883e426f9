select spares.*, models.asset_type, models.component, models.basis
from computed.spares_forecast as spares
inner join computed.life_models as models using (group_id)
order by group_id, horizon_days
