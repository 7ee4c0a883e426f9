select * from computed.pm_candidates order by asset_type, component, policy, arrangement
