"""Give every corrective event and unplanned outage its mode."""

import hashlib
from functools import lru_cache
from importlib.resources import files

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note
from wearline.schemas.settings.loading import read_text
from wearline.schemas.settings.source import Source
from wearline.schemas.text import some_of
from wearline.transforms.outages.classifier import read_texts
from wearline.transforms.text.scanner import Scanner
from wearline.transforms.text.vocabulary import read_vocabulary

_OWN_VOCABULARY = "vocabulary.toml"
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
    context.put("mode_codes", _code_table(context.settings.source))
    _read_new_texts(context)
    _note_unknowns(context)
    _note_unused_corrections(context)


@lru_cache(maxsize=2)
def load_scanner(own: str = "", own_name: str = _OWN_VOCABULARY) -> Scanner:
    """A scanner for the built-in vocabulary, extended by the TOML text `own`."""
    return Scanner(read_vocabulary(_builtin_vocabulary(), own, own_name))


def _builtin_vocabulary() -> str:
    return (files("wearline.data.vocabulary") / "english.toml").read_text(encoding="utf-8")


def _own_vocabulary(context: RunContext) -> tuple[str, str]:
    named = context.settings.modes.vocabulary
    name = named or _OWN_VOCABULARY
    path = context.project.root / name
    if path.exists():
        return read_text(path), name
    if named is None:
        return "", name
    raise UsageError(
        f"The vocabulary {name} does not exist. Correct `vocabulary` under [modes] in "
        "wearline.toml; the path is relative to the project."
    )


def _fingerprint(own: str) -> str:
    """Changes whenever the same text could be read differently."""
    folders = (files(f"wearline.transforms.{name}") for name in ("outages", "text"))
    modules = sorted((module for folder in folders for module in folder.iterdir()), key=str)
    code = [module.read_text(encoding="utf-8") for module in modules if module.name.endswith(".py")]
    return hashlib.sha256("\0".join([_builtin_vocabulary(), own, *code]).encode()).hexdigest()


def _read_new_texts(context: RunContext) -> None:
    """Bring `cache.text_facts` up to date: a text is read once, not once a run."""
    own, own_name = _own_vocabulary(context)
    _empty_cache_if_stale(context, _fingerprint(own))
    context.execute("""
        create or replace temp table unread_texts as
        select text_key, description, resolution
        from stg_texts
        semi join (from int_events_placed where kind = 'corrective') using (text_key)
        anti join cache.text_facts using (text_key)
    """)
    ((count,),) = context.execute("select count(*) from unread_texts").fetchall()
    if own:
        load_scanner(own, own_name)  # a faulty file is reported even with nothing to read
    for start in range(0, count, _TEXTS_AT_ONCE):
        texts = context.arrow(
            "select * from unread_texts where rowid >= ? and rowid < ?",
            [start, start + _TEXTS_AT_ONCE],
        )
        facts = read_texts(
            texts["description"].combine_chunks(),
            texts["resolution"].combine_chunks(),
            load_scanner(own, own_name),
        )
        context.put("new_text_facts", facts.append_column("text_key", texts["text_key"]))
        context.execute(
            "insert into cache.text_facts by name select * from computed.new_text_facts"
        )
    context.execute("drop table unread_texts; drop table if exists computed.new_text_facts")


def _empty_cache_if_stale(context: RunContext, fingerprint: str) -> None:
    cache = context.connection
    cache.execute("create table if not exists cache.text_reader (fingerprint varchar)")
    if cache.execute("select fingerprint from cache.text_reader").fetchall() == [(fingerprint,)]:
        return
    # The fingerprint goes first and comes back last, so that a run cut short leaves none.
    cache.execute("""
        delete from cache.text_reader;
        create or replace table cache.text_facts (
            text_key bigint, indicated boolean, indication_correct boolean, repaired boolean,
            is_request boolean, is_instrument boolean, evidence varchar
        )
    """)
    cache.execute("insert into cache.text_reader values (?)", [fingerprint])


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
        message = (
            f"For {unknown:,} of {outages:,} unplanned outages ({unknown / outages:.0%}) the log "
            "does not say what happened, so they count as failures. The table unknown_outages "
            "lists the costliest: settle them in registers/corrections.csv, or map a resolution or "
            "code column."
        )
        context.note(Note("outage modes", message))


def _note_unused_corrections(context: RunContext) -> None:
    unused = context.execute("""
        select row_number from registers.corrections
        anti join (select row_number from int_corrections_matched where is_applied)
            using (row_number)
        order by row_number
    """).fetchall()
    if unused:
        rows = some_of([str(row) for (row,) in unused])
        message = (
            f"Corrections that were not used: row {rows}. Each matches no corrective event, "
            "gives no mode or fact, or is overruled by a later row. Name an event by its event_id, "
            "or by its asset_id and its started_at to the second."
        )
        context.note(Note("corrections", message))
