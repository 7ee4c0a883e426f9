select text_key, any_value(description) as description, any_value(resolution) as resolution
from store.event_versions
group by text_key
