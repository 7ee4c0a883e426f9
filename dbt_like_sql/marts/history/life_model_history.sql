select history.*, runs.as_of
from store.group_history as history
inner join store.runs using (run_id)
order by run_id, asset_type, component
