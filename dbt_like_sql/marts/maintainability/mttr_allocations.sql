select * from computed.mttr_allocations order by asset_type, method, level, parent, component
