select
    asset_type,
    item_key,
    component as logged_component,
    count(*) as events,
    count(*) filter (kind = 'corrective' or work_action = 'replace') as repairs
from int_events_kinded
group by all
