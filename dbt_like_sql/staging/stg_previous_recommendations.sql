select * exclude (run_id)
from store.group_history
where run_id = (select max(run_id) from store.runs where status = 'published')
