select * from computed.readings order by source, rowid
