select * from int_months_totalled order by asset_id, month
