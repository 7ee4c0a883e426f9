select * from computed.pm_policies
