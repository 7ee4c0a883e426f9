select * from computed.data_gaps order by rank
