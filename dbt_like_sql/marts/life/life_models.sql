select * from computed.life_models order by group_id
