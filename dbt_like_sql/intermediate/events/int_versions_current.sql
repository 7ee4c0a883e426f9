select versions.*
from stg_versions as versions
anti join int_versions_superseded using (delivery_id, row_index)
where not is_cancelled
