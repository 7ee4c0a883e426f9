select * from computed.sources order by source
