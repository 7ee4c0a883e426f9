select * from computed.actions
