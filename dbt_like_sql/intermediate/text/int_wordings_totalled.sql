select
    asset_type,
    reading_key,
    count(*) as events,
    count(*) filter (component is null) as unnamed_events,
    count(*) filter (component is null and (kind = 'corrective' or work_action = 'replace'))
        as repairs,
    list(distinct component) filter (component is not null) as logged_components
from int_events_kinded
group by all
