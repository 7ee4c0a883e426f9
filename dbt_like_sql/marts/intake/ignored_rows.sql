select file, rows.*
from store.rows_set_aside as rows
inner join store.deliveries using (delivery_id)
where disposition = 'ignored'
order by delivery_id, sheet, row_number
