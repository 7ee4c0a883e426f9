"""Reads what the orders' texts say, and groups the items that they name."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.steps.keywords import match_keywords
from wearline.flows.steps.text_corrections import restate_wordings
from wearline.flows.steps.text_groups import group_components
from wearline.flows.steps.text_readings import read_new_wordings
from wearline.flows.vocabularies import fingerprint, load_lexicon, read_own_vocabulary


def read_order_texts(context: RunContext) -> None:
    settings = context.settings.text
    own = read_own_vocabulary(context.project.root, context.settings.modes.vocabulary)
    languages = settings.languages or ()
    lexicon = load_lexicon(languages, own)
    may_infer = _may_infer(context)
    context.put("text_params", pa.table({"infer_kinds": [settings.infer_kinds]}))
    types = pa.schema([("asset_id", pa.string()), ("asset_type", pa.string())])
    context.put("inferred_types", types.empty_table())
    context.execute("""
        create or replace table computed.merged_components as
        select asset_type, component, merge_into from registers.components
        where merge_into <> component;
        delete from registers.components where merge_into <> component
    """)
    match_keywords(context)
    read_new_wordings(context, lexicon, f"{fingerprint(own)} {languages}")
    restate_wordings(context, lexicon)
    group_components(context, lexicon, may_infer=may_infer)


def _may_infer(context: RunContext) -> bool:
    if context.settings.text.infer_groups is not None:
        return context.settings.text.infer_groups
    ((by_default,),) = context.execute("select infer_groups from store.text_defaults").fetchall()
    return bool(by_default)
