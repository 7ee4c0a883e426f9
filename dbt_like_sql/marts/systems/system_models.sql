select * from computed.system_models order by scope, name
