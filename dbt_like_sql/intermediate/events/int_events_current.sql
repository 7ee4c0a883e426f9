select * from int_versions_current where started_at <= (select as_of from computed.params)
