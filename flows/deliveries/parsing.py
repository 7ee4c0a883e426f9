"""Parses archived deliveries into Parquet files: the part of intake that a cluster can share."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from wearline.flows.deliveries import archive
from wearline.flows.deliveries.ledger import Delivery
from wearline.flows.deliveries.precedents import Precedents
from wearline.flows.files import sha256_of
from wearline.schemas.errors import UnclearFileError, UnreadableFileError, WearlineError
from wearline.schemas.settings import Settings
from wearline.transforms.logs.inference.readings import NOT_FOR_READING
from wearline.transforms.logs.opening import LogParams, source_for
from wearline.transforms.logs.reading import READER_VERSION, LogSummary, read_log
from wearline.transforms.messages.logs.reading import question_words

_LEAST_PACKED_BYTES_IN_PLACE = 1 << 20


@dataclass(frozen=True)
class ParseJob:
    archived: Path
    parsed: Path
    params: LogParams
    original: Path
    """Where the file was delivered. It may have changed or gone since."""
    sha256: str


def reading_fingerprint(delivery: Delivery, settings: Settings, precedents: Precedents) -> str:
    """Changes whenever the delivery might read differently."""
    source = source_for(delivery.file, settings)
    # A confirmed block may take any file that no other block names.
    takers = [] if source and not source.confirmed else [s for s in settings.source if s.confirmed]
    is_refused = delivery.status == "refused"
    has_guessed_order = delivery.pin is not None and delivery.pin.date_order is not None
    parts = [
        READER_VERSION,
        [s and s.model_dump(mode="json", exclude=NOT_FOR_READING) for s in (source, *takers)],
        settings.timezone,
        settings.intake.model_dump(mode="json"),
        precedents.date_orders if is_refused or has_guessed_order else {},
        sorted(reading.headers for reading in precedents.readings) if is_refused else [],
    ]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def parse(job: ParseJob) -> LogSummary | str:
    """The file's summary, or the reason to refuse it."""
    if not job.archived.exists():
        raise WearlineError(
            f"The archived copy of {job.params.file_name} ({job.archived}) is missing, so it "
            "cannot be read again. Restore it from a backup, or withdraw that delivery."
        )
    if summary := _read_in_place(job):
        return summary
    copy = job.parsed.with_suffix(".delivered")
    archive.restore(job.archived, copy)
    try:
        return read_log(copy, job.parsed, job.params)
    except UnclearFileError as error:
        return question_words(error)
    except UnreadableFileError as error:
        return str(error)
    finally:
        copy.unlink()


def _read_in_place(job: ParseJob) -> LogSummary | None:
    """Spares unpacking a large file. None unless it held the archived bytes all the while.

    Any fault is left to the archived copy, since its cause may be that the file changed.
    """
    with suppress(Exception):
        before = _version_of(job.original)
        is_large = job.archived.stat().st_size > _LEAST_PACKED_BYTES_IN_PLACE
        if is_large and job.original.is_file() and sha256_of(job.original) == job.sha256:
            summary = read_log(job.original, job.parsed, job.params)
            return summary if _version_of(job.original) == before else None
    return None


def _version_of(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
