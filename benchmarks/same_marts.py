"""Shows whether a change left the marts as they were.

`python -m benchmarks.same_marts COMMIT PROJECT...` runs a copy of each project with that commit and
with the working tree, and compares every column that both give.
"""

import argparse
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np

from benchmarks.processes import REPOSITORY, measure_wearline, unpack_commit
from wearline.dbt_like_sql.quoting import identifier, literal

# A sum in another order differs in its last digits, and a search that starts from it a little more.
MOST_GAP = 1e-7
# These say when and where a run was made.
_OF_THE_RUN = {
    "runs": {"started_at", "finished_at", "seconds"},
    "loads": {"delivered_at", "loaded_at"},
    "sources": {"last_delivered_at"},
}
_SHARED_COLUMNS = """
    select table_name, list((column_name, data_type) order by column_name)
    from (
        select table_name, column_name, data_type from duckdb_columns()
        where database_name in ('before', 'after') and schema_name = 'main'
        group by all having count(*) = 2
    )
    group by all order by all
"""


def differences(before: Path, after: Path) -> tuple[int, dict[str, list[str]]]:
    """How many marts were compared, and the columns that differ in each."""
    with duckdb.connect() as connection:
        connection.execute(f"attach {literal(before)} as before (read_only)")
        connection.execute(f"attach {literal(after)} as after (read_only)")
        marts, found = connection.execute(_SHARED_COLUMNS).fetchall(), {}
        for mart, columns in marts:
            kinds = {name: kind for name, kind in columns if name not in _OF_THE_RUN.get(mart, ())}
            if _same_rows(connection, mart, list(kinds)):
                continue
            changed = [name for name in kinds if not _same_rows(connection, mart, [name])]
            floats = [name for name in changed if kinds[name].startswith("DOUBLE")]
            rest = [name for name in kinds if name not in changed]
            others = [name for name in changed if name not in floats]
            if not _same_rows(connection, mart, rest):
                found[mart] = changed
                continue
            gaps = {name: _largest_gap(connection, mart, name, rest) for name in floats}
            wide = [f"{name} (by {gap:.0e})" for name, gap in gaps.items() if gap > MOST_GAP]
            if others or wide:
                found[mart] = [*others, *wide]
    return len(marts), found


def _same_rows(connection: duckdb.DuckDBPyConnection, mart: str, columns: list[str]) -> bool:
    digest = f"select count(*), sum(hash({', '.join(map(identifier, columns))})::hugeint)"
    old, new = (
        connection.execute(f"{digest} from {side}.{identifier(mart)}").fetchall()
        for side in ("before", "after")
    )
    return old == new


def _largest_gap(
    connection: duckdb.DuckDBPyConnection, mart: str, column: str, paired_by: list[str]
) -> float:
    """As a share of the value, or of a thousandth where the value is smaller than that."""
    order = ", ".join(map(identifier, [*paired_by, column]))
    query = f"select {identifier(column)} from {{}}.{identifier(mart)} order by {order}"
    old, new = (
        np.hstack([np.nan if value is None else value for (value,) in rows]).astype(float)
        for rows in (connection.execute(query.format(s)).fetchall() for s in ("before", "after"))
    )
    if not np.array_equal(np.isnan(old), np.isnan(new)):
        return np.inf
    return float(np.nanmax(abs(new - old) / np.maximum(abs(old), 1e-3), initial=0))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("projects", nargs="+", type=Path)
    options, status = parser.parse_args(), 0
    with TemporaryDirectory() as name:
        sources = {
            "before": unpack_commit(options.commit, Path(name) / "source"),
            "after": REPOSITORY,
        }
        for project in options.projects:
            for side, source in sources.items():
                copy = shutil.copytree(project, Path(name) / "project")
                measure_wearline(source, "run", "--project", copy)
                (copy / "warehouse.duckdb").replace(Path(name) / f"{side}.duckdb")
                shutil.rmtree(copy)
            count, found = differences(*(Path(name) / f"{side}.duckdb" for side in sources))
            print(f"{project}: {count - len(found)} of {count} marts are the same.")
            for mart, columns in found.items():
                print(f"  {mart} differs in: {', '.join(columns) or 'how its values are paired'}")
            status |= bool(found)
    return status


if __name__ == "__main__":
    raise SystemExit(main())
