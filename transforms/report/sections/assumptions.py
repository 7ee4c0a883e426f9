"""What Wearline worked out for itself, and the files that differ from the earlier ones."""

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs.reading import ReadingUnconfirmed
from wearline.transforms.report.blocks import Column, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_BASES = {
    "setting": "Your setting",
    "profile": "A known layout",
    "header": "Its header",
    "inferred": "Inference",
}
_DRIFT_MEASURES = {
    "rows_per_day": "Rows a day",
    "blank_share": "Share of blank cells",
    "new_asset_share": "Share of new assets",
}


class InferenceRow(Row):
    SQL = """
        select *, count(*) over () as total_rows from lifetime_inferences
        where asset_type is null or {type}
        order by
            row_number() over (partition by inference order by asset_type, component, asset_id),
            inference
        limit least($rows, 100)
    """
    message: str
    overrule: str
    total_rows: int


class ReadingRow(Row):
    SQL = """
        select *, count(*) over () as total_rows from readings
        order by source, basis <> 'inferred', field limit $rows
    """
    source: str
    field: str
    read_from: str
    basis: str
    evidence: str | None
    alternative: str | None
    total_rows: int


class NoteCode(Row):
    SQL = "select distinct code from notes"
    code: str | None


class DriftedFile(Row):
    SQL = """
        select *, count(*) over () as total_rows from (
            select *, delivery_id = max(delivery_id) over (partition by source) as is_latest
            from delivery_drift
        )
        where has_drifted order by delivery_id desc, measure, field limit least($rows, 100)
    """
    file: str
    measure: str
    field: str | None
    value: float
    past_value: float
    is_latest: bool
    total_rows: int

    @property
    def what(self) -> str:
        return _DRIFT_MEASURES[self.measure] + (f" in {self.field}" if self.field else "")

    @property
    def change(self) -> str:
        show = n.estimate if self.measure == "rows_per_day" else n.percent
        return f"From {show(self.past_value)} to {show(self.value)}"


def is_noted(facts: Facts, finding: type[Finding]) -> bool:
    return any(row.code == finding.code for row in facts[NoteCode])


def readings(facts: Facts) -> Table | None:
    columns = (
        Column("source", "Log"),
        Column("field", "Field"),
        Column("read_from", "Read from"),
        Column("basis", "Decided by", _BASES.__getitem__),
        Column("evidence", "Why", prose=True),
        Column("alternative", "Next best"),
    )
    is_confirmed = not is_noted(facts, ReadingUnconfirmed)
    title = "How the columns were read"
    return table(
        "readings", title, facts[ReadingRow], columns, mart="readings", folded=is_confirmed
    )


def inferences(facts: Facts) -> Table | None:
    columns = (
        Column("message", "What was inferred", prose=True),
        Column("overrule", "To change it", prose=True),
    )
    title = "What Wearline inferred about the assets and their lifetimes"
    return table("inferences", title, facts[InferenceRow], columns, mart="lifetime_inferences")


def drifted_files(facts: Facts) -> Table | None:
    return table(
        "drift",
        "Files that differ from the earlier ones",
        facts[DriftedFile],
        (Column("file", "File"), Column("what", "What differs"), Column("change", "Change")),
        caption="These files were loaded. Check that the export still selects the same rows and "
        "columns.",
        mart="delivery_drift",
    )
