-- Serial numbers, dates and readings make most texts distinct, and none of them is ever read.
with texts as (
    select text_key, any_value(description) as description, any_value(resolution) as resolution
    from store.event_versions
    group by text_key
)

select
    text_key,
    hash(
        regexp_replace(text, '[0-9](?:[0-9.,:/-]*[0-9])?', '0', 'g'),
        -- The numbers of positions, as transforms/text/orders/lexicon.py finds them.
        regexp_extract_all(
            text, '(?i)(?:#|\b(?:no|nr|num|number|pos|position)|n[°º]|№)[ .:#-]*\d+|\d+[号號호]'
        )
    ) as wording_key
from (select *, concat(description, '¶', resolution) as text from texts)
