select * from computed.proposed_types order by asset_type, asset_id
