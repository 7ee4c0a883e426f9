select models.asset_type, models.component, points.hours, points.observed, points.fitted
from computed.probability_plots as points
inner join computed.life_models as models using (group_id)
order by group_id, hours
