select * from computed.pm_asset_policies order by asset_type, component, asset_id
