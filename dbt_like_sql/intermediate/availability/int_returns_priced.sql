select * from computed.availability_returns
