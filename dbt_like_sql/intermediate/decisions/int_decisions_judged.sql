select * from computed.decisions
