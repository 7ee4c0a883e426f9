select checks.*, file, source, rows_failed = 0 as success
from computed.delivery_checks as checks
inner join store.deliveries using (delivery_id)
where status = 'loaded'
order by delivery_id, check_name
