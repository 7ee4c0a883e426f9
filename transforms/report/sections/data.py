"""What was read and how, what was set aside, and which missing input would help most."""

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, spaced
from wearline.transforms.report.blocks import Column, Item, Items, ReportSection, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import Gap, LoadTotals
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections.assumptions import drifted_files, inferences, readings


class Remark(Row):
    SQL = """
        from notes
        where severity = 'warning'
            or coalesce(code, '') not in (select inference from lifetime_inferences)
        order by severity desc, topic, message limit 50
    """
    severity: str
    topic: str
    message: str


class Load(Row):
    SQL = """
        select *, count(*) over () as total_rows from loads
        order by needs_attention desc, delivery_id desc limit $rows
    """
    file: str
    status: str
    rows_read: int | None
    rows_loaded: int | None
    rows_duplicate: int | None
    rows_ignored: int | None
    rows_quarantined: int | None
    reason: str | None
    total_rows: int


class RowSetAside(Row):
    SQL = """
        select *, count(*) over () as total_rows from quarantine
        order by delivery_id desc, sheet, row_number limit least($rows, 100)
    """
    file: str
    sheet: str | None
    row_number: int
    reason: str
    raw_row: str
    total_rows: int


class TextToCorrect(Row):
    SQL = "from texts_to_correct where {type} order by rank limit least($rows, 20)"
    asset_type: str
    description: str | None
    resolution: str | None
    component: str
    events: int
    cost: float | None
    downtime_hours: float | None
    question: str

    @property
    def text(self) -> str:
        return " / ".join(filter(None, (self.description, self.resolution)))


def data(facts: Facts) -> ReportSection:
    blocks = facts.each(
        _warnings,
        readings,
        inferences,
        _remarks,
        _files,
        drifted_files,
        _rows_set_aside,
        _missing_inputs,
        _texts_to_correct,
    )
    return ReportSection("The data behind this report", _finding(facts.one(LoadTotals)), blocks)


def _finding(totals: LoadTotals) -> str:
    if not totals.files:
        return "No log has been read."
    fates = (
        (totals.rows_loaded, "loaded"),
        (totals.rows_duplicate, "known already"),
        (totals.rows_ignored, "ignored by rule"),
        (totals.rows_quarantined, "set aside"),
    )
    read = f"{count_of(totals.rows_read, 'row')} in {count_of(totals.files, 'file')}"
    parts = [f"{n.count(rows)} {fate}" for rows, fate in fates if rows]
    return f"Wearline read {read}: {n.listed(parts) or 'nothing to load'}."


def _notes(facts: Facts, title: str, severity: str) -> Items:
    rows = [row for row in facts[Remark] if row.severity == severity]
    return Items(title, [Item(f"{spaced(row.topic)}.", row.message) for row in rows])


def _warnings(facts: Facts) -> Items:
    return _notes(facts, "Warnings", "warning")


def _remarks(facts: Facts) -> Items:
    return _notes(facts, "Remarks", "info")


def _missing_inputs(facts: Facts) -> Items:
    gaps = [Item(f"{row.advice}.", row.evidence) for row in facts[Gap]]
    return Items("What would improve this report, the most useful first", gaps, "gaps")


def _texts_to_correct(facts: Facts) -> Table | None:
    columns = (
        Column("text", "Text", prose=True),
        Column("component", "Counted under"),
        *facts.type_columns,
        Column("events", "Jobs", n.count),
        Column("cost", facts.money.heading("Cost"), n.count),
        Column("downtime_hours", "Length (h)", n.measured),
        Column("question", "What to check", prose=True),
    )
    caption = (
        "If one is read wrongly, correct it in the workbench or in registers/corrections.csv. "
        "Similar texts follow."
    )
    title = "The texts most worth checking"
    return table("texts", title, facts[TextToCorrect], columns, caption=caption, folded=True)


def _files(facts: Facts) -> Table | None:
    columns = (
        Column("file", "File"),
        Column("status", "Status", capital),
        Column("rows_read", "Rows read", n.count),
        Column("rows_loaded", "Loaded", n.count),
        Column("rows_duplicate", "Known already", n.count),
        Column("rows_ignored", "Ignored by rule", n.count),
        Column("rows_quarantined", "Set aside", n.count),
        Column("reason", "Why", prose=True),
    )
    return table("files", "Files", facts[Load], columns, mart="loads")


def _rows_set_aside(facts: Facts) -> Table | None:
    columns = (
        Column("file", "File"),
        Column("sheet", "Sheet"),
        Column("row_number", "Row"),
        Column("reason", "Why", prose=True),
        Column("raw_row", "As written", prose=True),
    )
    return table(
        "quarantine",
        "Rows set aside",
        facts[RowSetAside],
        columns,
        caption="No figure includes these rows. Correct them in your maintenance system and "
        "export again.",
        mart="quarantine",
    )
