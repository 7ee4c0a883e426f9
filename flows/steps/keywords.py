"""Finds the component in the text of events that name none, once for each distinct text."""

import hashlib
import json

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.transforms.logs.reading import READER_VERSION
from wearline.transforms.text.keywords import match_components

_MATCHES = pa.schema([("rules", pa.string()), ("text_key", pa.int64()), ("component", pa.string())])


def match_keywords(context: RunContext) -> None:
    """Puts `computed.keyword_matches`."""
    by_type: dict[str, dict[str, str]] = {}
    for asset_type, component, keywords in context.execute("""
        select asset_type, component, keywords
        from registers.components
        qualify count(keywords) over (partition by asset_type) > 0
        order by row_number
    """).fetchall():
        by_type.setdefault(asset_type, {})[component] = keywords
    # Types with the same keywords share their matches.
    rules = {asset_type: _fingerprint(keywords) for asset_type, keywords in by_type.items()}
    columns = {"asset_type": list(rules), "rules": list(rules.values())}
    context.put(
        "keyword_rules", pa.table({k: pa.array(v, pa.string()) for k, v in columns.items()})
    )
    context.execute("""
        create table if not exists cache.keyword_matches
            (rules varchar, text_key bigint, component varchar);
        delete from cache.keyword_matches
        where rules not in (select rules from computed.keyword_rules)
    """)
    if rules:
        _match_new_texts(context, {rules[name]: keywords for name, keywords in by_type.items()})
    context.execute("""
        create or replace view computed.keyword_matches as
        select asset_type, text_key, component
        from cache.keyword_matches inner join computed.keyword_rules using (rules)
        where component is not null
    """)


def _fingerprint(keywords: dict[str, str]) -> str:
    return hashlib.sha256(json.dumps([READER_VERSION, keywords]).encode()).hexdigest()[:12]


def _match_new_texts(context: RunContext, keywords_by_rules: dict[str, dict[str, str]]) -> None:
    texts = context.arrow("""
        with wanted as (
            select rules, text_key, description, resolution
            from int_events_current as events
            inner join int_names_spelled as ids
                on ids.field = 'asset_id' and ids.name = events.asset_id
            inner join int_assets_listed as assets on assets.asset_id = ids.spelling
            inner join computed.keyword_rules on keyword_rules.asset_type = assets.asset_type
            where events.component is null
        )
        select distinct on (rules, text_key)
            rules, text_key, concat_ws('. ', description, resolution) as text
        from wanted anti join cache.keyword_matches using (rules, text_key)
        order by rules
    """)
    matched, offset = [_MATCHES.empty_table()], 0
    for run in texts["rules"].value_counts().to_pylist():
        part = texts.slice(offset, run["counts"])
        offset += run["counts"]
        found = match_components(part["text"].combine_chunks(), keywords_by_rules[run["values"]])
        matched.append(pa.table([part["rules"], part["text_key"], found], schema=_MATCHES))
    context.put("new_keyword_matches", pa.concat_tables(matched))
    context.execute("""
        insert into cache.keyword_matches from computed.new_keyword_matches;
        drop table computed.new_keyword_matches
    """)
