select changes.*, runs.as_of
from store.changes
inner join store.runs using (run_id)
order by run_id, asset_type, component, subject
