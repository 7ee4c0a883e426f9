select versions.*
from stg_versions as versions
semi join int_versions_superseded using (delivery_id, row_index)
where not is_cancelled
order by event_key, delivery_id, row_index
