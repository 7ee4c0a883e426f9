select forecasts.*, cutoff_at, period_end_at, asset_type
from computed.backtest_assets as forecasts
inner join computed.backtest_cutoffs using (cutoff)
inner join int_assets_measured as assets on assets.asset_id = forecasts.asset_id::varchar
order by cutoff, forecasts.asset_id
