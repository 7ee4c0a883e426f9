select * from computed.repeat_repairs order by repeats - expected_repeats desc, asset_type, component
