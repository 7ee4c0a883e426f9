import tomllib
from datetime import UTC, datetime
from textwrap import dedent
from types import SimpleNamespace

import pyarrow.parquet as pq
import pytest

from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.opening import LogParams
from wearline.transforms.logs.reading import read_log


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or a path as a log. `source` is the TOML inside a [[source]] block."""

    def read(content, source=None, name="log.csv", timezone="UTC", known=None, **limits):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "delivered"
            is_text = isinstance(content, str)
            path.write_bytes(dedent(content).lstrip("\n").encode() if is_text else content)
        params = LogParams(
            file_name=name,
            source=None if source is None else Source(name="mine", **tomllib.loads(source)),
            timezone=timezone,
            limits=IntakeSettings(**limits),
            delivered_at=datetime(2025, 6, 1, tzinfo=UTC),
            known_date_orders=known or {},
        )
        summary = read_log(path, tmp_path / "rows.parquet", params)
        rows = pq.read_table(tmp_path / "rows.parquet").to_pylist()
        assert len(rows) == summary.rows_read
        assert len(rows) == summary.rows_loaded + summary.rows_ignored + summary.rows_quarantined
        loaded = [row for row in rows if row["disposition"] == "loaded"]
        return SimpleNamespace(
            summary=summary,
            rows=rows,
            notes=" ".join(note.message for note in summary.notes),
            column=lambda name: [_shown(row[name]) for row in loaded],
            set_aside={row["row_number"]: row["reason"] for row in rows if row["reason"]},
        )

    return read


def _shown(value):
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value
