select * from computed.mttr_allocations
