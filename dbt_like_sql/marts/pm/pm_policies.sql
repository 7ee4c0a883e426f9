select * from computed.pm_policies order by asset_type, component
