select * from computed.pm_curves order by asset_type, component, curve, policy, hours
