select * from computed.time_inferences
union all
select * from computed.life_inferences
union all
select * from computed.pm_inferences
order by inference, asset_type, component, asset_id, message
