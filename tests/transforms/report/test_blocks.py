from wearline.transforms.messages import numbers as n
from wearline.transforms.report.blocks import Column, table

COLUMNS = [
    Column("asset_id", "Asset"),
    Column("site", "Site"),
    Column("hours", "Hours", n.figure, bar=True),
]
ROWS = [
    {"asset_id": "a", "site": None, "hours": 1234.5, "total_rows": 5000},
    {"asset_id": "b", "site": None, "hours": 617.0, "total_rows": 5000},
    {"asset_id": "c", "site": None, "hours": None, "total_rows": 5000},
]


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
