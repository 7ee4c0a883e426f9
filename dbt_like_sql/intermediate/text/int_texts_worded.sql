-- Serial numbers, dates and readings make most texts distinct, and none of them is ever read.
select
    text_key,
    hash(
        regexp_replace(text, '[0-9](?:[0-9.,:/-]*[0-9])?', '0', 'g'),
        -- The numbers of positions, as transforms/text/orders/lexicon.py finds them.
        regexp_extract_all(
            text, '(?i)(?:#|\b(?:no|nr|num|number|pos|position)|n[°º]|№)[ .:#-]*\d+|\d+[号號호]'
        )
    ) as wording_key
from (select *, concat(description, '¶', resolution) as text from int_texts_listed)
