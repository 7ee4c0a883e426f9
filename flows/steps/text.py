"""Reads what the orders' texts say, and groups the assets and the items that they name."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.steps.keywords import match_keywords
from wearline.flows.steps.text_corrections import restate_wordings
from wearline.flows.steps.text_groups import (
    drop_merged_rows,
    group_components,
    infer_asset_types,
    note_groups,
    settle_merges,
)
from wearline.flows.steps.text_readings import read_new_wordings
from wearline.flows.steps.text_registers import write_inferred_registers
from wearline.flows.vocabularies import (
    ENGLISH,
    OwnVocabulary,
    languages_of,
    load_lexicon,
    read_own_vocabulary,
)
from wearline.transforms.messages.text import TEXT_QUESTIONS, LanguageNotCovered, LanguagesFound
from wearline.transforms.text.orders.languages import unlisted_words

_SAMPLE = """
    select left(concat_ws('. ', description, resolution), 300) from int_wordings_listed
    where coalesce(description, resolution) is not null
    order by wording_key limit 400
"""
_MOST_SHARE_UNLISTED = 0.6
_LEAST_UNLISTED_WORDS = 4


def read_order_texts(context: RunContext) -> None:
    settings = context.settings.text
    own = read_own_vocabulary(context.project.root, context.settings.modes.vocabulary)
    languages = _settle_languages(context, own)
    lexicon = load_lexicon(languages, own)
    may_infer = _may_infer(context)
    params = {"infer_kinds": [settings.infer_kinds], "review_rows": [settings.review_rows]}
    context.put("text_params", pa.table(params))
    questions = {"doubt": list(TEXT_QUESTIONS), "question": list(TEXT_QUESTIONS.values())}
    context.put("text_questions", pa.table(questions))
    settle_merges(context)
    infer_asset_types(context, lexicon, may_infer=may_infer)
    match_keywords(context)
    read_new_wordings(context, languages, own)
    restate_wordings(context, lexicon)
    group_components(context, lexicon, may_infer=may_infer)
    note_groups(context)
    write_inferred_registers(context)
    drop_merged_rows(context)


def _settle_languages(context: RunContext, own: OwnVocabulary) -> tuple[str, ...]:
    texts = [text for (text,) in context.execute(_SAMPLE).fetchall()]
    languages = tuple(name.strip().lower() for name in context.settings.text.languages or ())
    is_stated = bool(languages)
    languages = languages or languages_of(texts, own)
    unlisted, words = unlisted_words(texts, load_lexicon(languages, own))
    if len(unlisted) >= _LEAST_UNLISTED_WORDS and unlisted.total() > _MOST_SHARE_UNLISTED * words:
        commonest = tuple(word[:30] for word, _ in unlisted.most_common(3))
        others = tuple(name for name in languages if name != ENGLISH)
        context.note(LanguageNotCovered(unlisted.total() / words, commonest, others))
    elif not is_stated and languages != (ENGLISH,):
        context.note(LanguagesFound(languages))
    return languages


def _may_infer(context: RunContext) -> bool:
    if context.settings.text.infer_groups is not None:
        return context.settings.text.infer_groups
    ((by_default,),) = context.execute("select infer_groups from store.text_defaults").fetchall()
    return bool(by_default)
