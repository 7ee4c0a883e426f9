select * from computed.system_returns order by rank
