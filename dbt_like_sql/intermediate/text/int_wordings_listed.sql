select
    wording_key,
    any_value(description) as description,
    any_value(resolution) as resolution
from store.event_versions
inner join (
    select wording_key, min(text_key) as text_key from int_texts_worded group by wording_key
) using (text_key)
group by wording_key
