select wording_key, description, resolution
from int_texts_worded
semi join (select min(text_key) as text_key from int_texts_worded group by wording_key)
    using (text_key)
