"""Give every corrective event and unplanned outage its mode."""

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.steps.text_readings import empty_if_stale
from wearline.flows.vocabularies import fingerprint, load_scanner, read_own_vocabulary
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.source import Source
from wearline.schemas.terms import LANE_TABLE
from wearline.transforms.messages.text import FACT_QUESTIONS, CorrectionsNotUsed, ModesUnknown
from wearline.transforms.outages.classifier import FACTS, read_texts

_TEXTS_AT_ONCE = 250_000
# Below this share of unknown outages, the review list is enough.
_UNKNOWN_SHARE_TO_WARN = 0.2


def classify_outages(context: RunContext) -> None:
    settings = context.settings.modes
    params = {
        "short_stop_hours": [settings.short_stop_minutes / 60],
        "repeat_hours": [settings.repeat_days * 24.0],
        "missed_fault_hours": [settings.missed_fault_days * 24.0],
        "review_rows": [settings.review_rows],
    }
    context.put("mode_params", pa.table(params))
    context.put("fact_questions", pa.Table.from_pylist([FACT_QUESTIONS]))
    context.put("mode_codes", _code_table(context.settings.source))
    context.put("mode_facts", _mode_facts())
    _read_new_texts(context)
    _note_unknowns(context)
    _note_unused_corrections(context)


def _read_new_texts(context: RunContext) -> None:
    """Bring `cache.text_facts` up to date: a wording is read once, not once a run."""
    own = read_own_vocabulary(context.project.root, context.settings.modes.vocabulary)
    empty = FACTS.empty_table().append_column("wording_key", pa.array([], pa.uint64()))
    empty_if_stale(context, "text_facts", empty, fingerprint(own))
    if own.text:
        load_scanner(own)  # a faulty file is reported even with nothing to read
    unread = context.arrow(
        "from int_wordings_listed anti join cache.text_facts using (wording_key)"
    )
    for start in range(0, len(unread), _TEXTS_AT_ONCE):
        texts = unread.slice(start, _TEXTS_AT_ONCE)
        facts = read_texts(
            texts["description"].combine_chunks(),
            texts["resolution"].combine_chunks(),
            load_scanner(own),
        )
        context.connection.from_arrow(
            facts.append_column("wording_key", texts["wording_key"])
        ).insert_into("cache.text_facts")


def _mode_facts() -> pa.Table:
    return pa.Table.from_pylist(
        [{"outage_mode": mode, **facts._asdict()} for mode, facts in LANE_TABLE.items()]
    )


def _code_table(sources: tuple[Source, ...]) -> pa.Table:
    modes: dict[tuple[str, str], str] = {}
    for source in sources:
        for mode, codes in source.codes.items():
            for code in codes:
                if modes.setdefault((source.name, code.strip().lower()), mode) != mode:
                    raise UsageError(
                        f'Source "{source.name}" gives the code "{code}" two modes. Keep one.'
                    )
    names = ("source", "code", "outage_mode")
    rows = [dict(zip(names, (*key, mode), strict=True)) for key, mode in modes.items()]
    return pa.Table.from_pylist(rows, pa.schema([(name, pa.string()) for name in names]))


def _note_unknowns(context: RunContext) -> None:
    ((unknown, outages),) = context.execute("""
        select count(*) filter (outage_mode = 'unknown'), count(outage_mode)
        from int_outages_classified
    """).fetchall()
    if unknown > _UNKNOWN_SHARE_TO_WARN * outages:
        context.note(ModesUnknown(unknown, outages))


def _note_unused_corrections(context: RunContext) -> None:
    unused = context.execute("""
        select row_number from registers.corrections
        anti join int_corrections_applied using (row_number)
        anti join (
            from int_corrections_matched
            where coalesce(item, work_action, failure_mode, component, component_system, kind)
                is not null
        ) using (row_number)
        order by row_number
    """).fetchall()
    if unused:
        context.note(CorrectionsNotUsed(tuple(row for (row,) in unused)))
