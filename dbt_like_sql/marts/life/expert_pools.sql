select * from computed.expert_pools order by asset_type, component, part_type nulls first
