-- Serial numbers, dates and readings make most texts distinct, and none of them is ever read.
with texts as (
    select text_key, any_value(description) as description, any_value(resolution) as resolution
    from store.event_versions
    group by text_key
)

select
    *,
    hash(regexp_replace(concat(description, '¶', resolution), '[0-9][0-9.,:/-]+[0-9]', '000', 'g'))
        as wording_key
from texts
