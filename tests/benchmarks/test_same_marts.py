import duckdb
import pytest

from benchmarks.same_marts import differences


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("('b', 2.0), ('a', 1.0 + 1e-12)", {}),
        ("('a', 1.001), ('b', 2.0)", {"kpis": ["hours (by 1e-03)"]}),
        ("('a', null), ('b', 2.0)", {"kpis": ["hours (by inf)"]}),
        ("('a', 1.0), ('c', 2.0)", {"kpis": ["asset"]}),
        ("('a', 2.0), ('b', 1.0)", {"kpis": []}),
    ],
)
def test_only_the_last_digits_may_differ(tmp_path, rows, expected):
    for name, values in (("old", "('a', 1.0), ('b', 2.0)"), ("new", rows)):
        with duckdb.connect(tmp_path / f"{name}.duckdb") as connection:
            connection.execute("create table kpis (asset varchar, hours double)")
            connection.execute(f"insert into kpis values {values}")
    assert differences(tmp_path / "old.duckdb", tmp_path / "new.duckdb") == (1, expected)
