select
    delivery_id,
    source,
    observed_asset as asset_id,
    observed_asset_type as asset_type,
    observed_from as stated_from,
    observed_to as stated_to
from store.deliveries
where status = 'loaded'
