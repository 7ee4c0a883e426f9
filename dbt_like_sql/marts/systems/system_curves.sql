select * from computed.system_curves order by scope, name, hours
