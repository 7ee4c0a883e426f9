"""Parses archived deliveries into Parquet files: the part of intake that a cluster can share."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from wearline.flows.deliveries import archive
from wearline.flows.deliveries.ledger import Delivery
from wearline.schemas.errors import UnreadableFileError, WearlineError
from wearline.schemas.settings import Settings
from wearline.schemas.settings.database import DatabaseKeys
from wearline.transforms.logs.reading import (
    READER_VERSION,
    LogParams,
    LogSummary,
    read_log,
    source_for,
)

# These are applied after reading, so a change to one needs no file read again.
_NOT_FOR_READING = {"observed_from", "alarm_feed", "codes", *DatabaseKeys.model_fields}


@dataclass(frozen=True)
class ParseJob:
    archived: Path
    parsed: Path
    params: LogParams


def reading_fingerprint(delivery: Delivery, settings: Settings, date_orders: dict[str, str]) -> str:
    """Changes whenever the delivery might read differently."""
    source = source_for(delivery.file, settings)
    parts = [
        READER_VERSION,
        source and source.model_dump(mode="json", exclude=_NOT_FOR_READING),
        settings.timezone,
        settings.intake.model_dump(mode="json"),
        date_orders,
    ]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def parse(job: ParseJob) -> LogSummary | str:
    """The file's summary, or the reason to refuse it."""
    if not job.archived.exists():
        raise WearlineError(
            f"The archived copy of {job.params.file_name} ({job.archived}) is missing, so it "
            "cannot be read again. Restore it from a backup, or withdraw that delivery."
        )
    copy = job.parsed.with_suffix(".delivered")
    archive.restore(job.archived, copy)
    try:
        return read_log(copy, job.parsed, job.params)
    except UnreadableFileError as error:
        return str(error)
    finally:
        copy.unlink()
