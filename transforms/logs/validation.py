"""Running the expectation suite on a chunk of typed rows."""

import os
import threading
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.expectations import Check, log_checks
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.sheets import mask

# Clocks and time zones differ, so a time this soon after the delivery may already have come.
_GRACE = timedelta(days=1)
# The library keeps one current context and batch for the whole process.
_LOCK = threading.Lock()


def checks_for(limits: IntakeSettings, delivered_at: datetime) -> tuple[Check, ...]:
    """The suite's checks for one delivery."""
    earliest = datetime.combine(limits.earliest_date, time(), UTC)
    return log_checks(earliest.timestamp(), (delivered_at + _GRACE).timestamp())


def first_failures(
    columns: dict[str, pa.Array], problems: pa.Array, checks: tuple[Check, ...]
) -> np.ndarray:
    """For each row, the position of the first check that it fails; -1 if it passes them all."""
    started, ended = _seconds(columns["started_at"]), _seconds(columns["ended_at"])
    frame = pd.DataFrame(
        {
            "unreadable": np.where(mask(problems.is_valid()), 1.0, np.nan),
            "asset": np.where(mask(columns["asset_id"].is_valid()), 1.0, np.nan),
            "started_at": started,
            "ended_at": ended,
            "updated_at": _seconds(columns["updated_at"]),
            "span_hours": (ended - started) / 3600,
            "duration_hours": columns["duration_hours"].to_numpy(zero_copy_only=False),
            "meter_hours": columns["meter_hours"].to_numpy(zero_copy_only=False),
        }
    )
    # Each check and each column costs time, and a range check passes a column of nulls anyway.
    wanted = [i for i, c in enumerate(checks) if not c.bounds or frame[c.column].notna().any()]
    frame = frame[list(dict.fromkeys(checks[i].column for i in wanted))].copy()
    failed = np.full(len(frame), -1)
    for position, rows in sorted(failing_rows(frame, [checks[i] for i in wanted]).items())[::-1]:
        failed[rows] = wanted[position]
    return failed


def failing_rows(frame: pd.DataFrame, checks: Sequence[Check]) -> dict[int, list[int]]:
    """The rows that fail each check. A check that cannot run refuses the file."""
    with _LOCK:
        gx, batch_definition = _great_expectations()
        expectations = [
            getattr(gx.expectations, check.expectation)(
                column=check.column, meta={"position": position}, **check.bounds
            )
            for position, check in enumerate(checks)
        ]
        batch = batch_definition.get_batch(batch_parameters={"dataframe": frame})
        outcome = batch.validate(
            gx.ExpectationSuite("log rows", expectations=expectations),
            result_format={
                "result_format": "COMPLETE",
                "partial_unexpected_count": 0,
                "return_unexpected_index_query": False,
            },
        )
    found = {
        result.expectation_config.meta["position"]: result.result["unexpected_index_list"]
        for result in outcome.results
        if "unexpected_index_list" in result.result
    }
    for position, check in enumerate(checks):
        if position not in found:
            raise UnreadableFileError(
                f"The check of {check.column} could not run, so no row can be trusted. "
                "Reinstall Wearline with its pinned dependencies, and run again."
            )
    return found


def _seconds(times: pa.Array) -> np.ndarray:
    return times.cast(pa.int64()).to_numpy(zero_copy_only=False) / 1e6


@cache
def _great_expectations() -> tuple[Any, Any]:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("logs").add_dataframe_asset("rows")
    return gx, asset.add_batch_definition_whole_dataframe("chunk")
