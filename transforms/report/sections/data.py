"""What was read, what was set aside, and which missing input would help most."""

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, spaced
from wearline.transforms.report.blocks import Column, Item, Items, Row, Section, table
from wearline.transforms.report.facts import Facts

_FILES = (
    Column("file", "File"),
    Column("status", "Status", capital),
    Column("rows_read", "Rows read", n.count),
    Column("rows_loaded", "Loaded", n.count),
    Column("rows_duplicate", "Known already", n.count),
    Column("rows_ignored", "Ignored by rule", n.count),
    Column("rows_quarantined", "Set aside", n.count),
    Column("reason", "Why", prose=True),
)
_SET_ASIDE = (
    Column("file", "File"),
    Column("sheet", "Sheet"),
    Column("row_number", "Row"),
    Column("reason", "Why", prose=True),
    Column("raw_row", "As written", prose=True),
)


def data(facts: Facts) -> Section:
    def notes(severity: str) -> list[Item]:
        rows = [row for row in facts["notes"] if row["severity"] == severity]
        return [Item(f"{spaced(row['topic'])}.", row["message"]) for row in rows]

    gaps = [Item(f"{row['advice']}.", row["evidence"]) for row in facts["gaps"]]
    blocks = [
        Items("What would improve this report, most helpful first", gaps),
        Items("Warnings", notes("warning")),
        Items("Remarks", notes("info")),
        table("files", "Files", facts["loads"], _FILES, mart="loads"),
        table(
            "quarantine",
            "Rows set aside",
            facts["quarantine"],
            _SET_ASIDE,
            caption="These count toward no figure. Mend them at the source and export again.",
            mart="quarantine",
        ),
    ]
    return Section("data", "Data", "The data behind it", _finding(facts["load_totals"][0]), blocks)


def _finding(totals: Row) -> str:
    if not totals["files"]:
        return "No log has been read."
    fates = (
        ("rows_loaded", "loaded"),
        ("rows_duplicate", "known already"),
        ("rows_ignored", "ignored by rule"),
        ("rows_quarantined", "set aside"),
    )
    read = f"{count_of(totals['rows_read'], 'row')} in {count_of(totals['files'], 'file')}"
    parts = [f"{totals[key]:,} {fate}" for key, fate in fates if totals[key]]
    return f"{read}: {', '.join(parts) or 'nothing to load'}."
