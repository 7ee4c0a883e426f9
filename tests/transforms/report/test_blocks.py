from wearline.transforms.messages import numbers as n
from wearline.transforms.report.blocks import Column, table
from wearline.transforms.report.rows import Row

COLUMNS = [
    Column("asset_id", "Asset"),
    Column("site", "Site"),
    Column("hours", "Hours", n.figure, bar=True),
]


class Asset(Row):
    SQL = "from assets where {site}"
    asset_id: str
    site: str | None
    hours: float | None
    total_rows: int


ROWS = [Asset(name, None, hours, 5000) for name, hours in (("a", 1234.5), ("b", 617), ("c", None))]


def test_no_rows_give_no_table():
    assert table("t", "T", [], COLUMNS) is None


def test_a_column_that_is_never_known_is_left_out():
    assert [column.key for column in table("t", "T", ROWS, COLUMNS).columns] == [
        "asset_id",
        "hours",
    ]


def test_cells_show_rounded_figures_and_sort_by_whole_ones():
    cells = [row.cells[1] for row in table("t", "T", ROWS, COLUMNS).rows]
    assert [(cell.text, cell.order, cell.bar_pct) for cell in cells] == [
        ("1,230", 1234.5, 100),
        ("617", 617, 50),
        (n.UNKNOWN, None, None),
    ]


def test_a_table_says_what_it_left_out():
    left_out = table("t", "T", ROWS, COLUMNS, mart="asset_kpis").left_out
    assert "first 3 of 5,000" in left_out
    assert "asset_kpis" in left_out
