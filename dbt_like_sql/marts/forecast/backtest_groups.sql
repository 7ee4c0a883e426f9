select forecasts.*, cutoff_at, period_end_at, asset_type, component
from computed.backtest_groups as forecasts
inner join computed.backtest_cutoffs using (cutoff)
inner join int_life_groups using (group_id)
order by cutoff, group_id
