select * from computed.availability_returns order by rank
