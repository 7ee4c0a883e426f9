"""Runs the Great Expectations suite on a delivery's batch. Nothing else calls that library."""

import os
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from wearline.schemas.errors import WearlineError
from wearline.schemas.expectations import Check

# The library keeps one current context and batch for the whole process.
_LOCK = threading.Lock()
_ROWS_AT_ONCE = 300_000


@dataclass(frozen=True)
class CheckResult:
    check: Check
    rows_checked: int
    """A range check looks only at the cells that are filled."""
    rows_failed: int
    rows_let_through: int
    """Rows that fail the check and were used all the same. There should be none."""


def check_batch(batch: Path, checks: Sequence[Check]) -> list[CheckResult]:
    checked, failed, let_through = Counter[int](), Counter[int](), Counter[int]()
    with pa.OSFile(str(batch)) as file:
        for chunk in _gathered(pa.ipc.open_stream(file)):
            frame = chunk.to_pandas(split_blocks=True, use_threads=False)
            rows = [frame[c.column].count() if c.bounds else len(frame) for c in checks]
            # Each check and each column costs time.
            wanted = [position for position, count in enumerate(rows) if count]
            if not wanted:
                continue
            columns = list(dict.fromkeys(checks[position].column for position in wanted))
            found = failing_rows(frame[columns].copy(), [checks[position] for position in wanted])
            for place, position in enumerate(wanted):
                accepted = frame[checks[position].accepted_column].to_numpy()
                checked[position] += int(rows[position])
                failed[position] += len(found[place])
                let_through[position] += int(accepted[found[place]].sum())
    return [CheckResult(c, checked[i], failed[i], let_through[i]) for i, c in enumerate(checks)]


def _gathered(chunks: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Setting up a validation costs the library more than checking 100,000 rows does."""
    waiting: list[pa.RecordBatch] = []
    for chunk in chunks:
        waiting.append(chunk)
        if sum(map(len, waiting)) >= _ROWS_AT_ONCE:
            yield pa.Table.from_batches(waiting)
            waiting = []
    if waiting:
        yield pa.Table.from_batches(waiting)


def failing_rows(frame: pd.DataFrame, checks: Sequence[Check]) -> dict[int, list[int]]:
    """The rows that fail each check. A check that cannot run is an error."""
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
            raise WearlineError(
                f"The check of {check.column} could not run, so nothing was published. "
                "Reinstall Wearline with its pinned dependencies, and run again."
            )
    return found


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
