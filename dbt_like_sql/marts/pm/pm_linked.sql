select * from computed.pm_linked order by asset_type, linked_group, strategy
