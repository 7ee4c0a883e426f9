select * from int_assets_measured order by asset_id
