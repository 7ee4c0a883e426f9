"""Refuses a file that would take far more memory than its size shows."""

import subprocess
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.sheets import CHUNK_ROWS, check_unpacked

_WATCH_SECONDS = 0.01
# Less text than this in one column does no harm, however long its cells are.
_HARMLESS_BYTES = 32 << 20
_LONG_TEXT = 4000
_LONGEST_TO_MEAN_CELL = 50
_LEAST_BYTES_PER_CELL = 4


@dataclass(frozen=True)
class CappedRun:
    exit_status: int
    output: bytes
    errors: str
    hit_cap: bool

    @property
    def lacked_memory(self) -> bool:
        signs = ("memoryerror", "memory allocation", "bad_alloc")
        return self.hit_cap or any(sign in self.errors.lower() for sign in signs)


@contextmanager
def _file_holding(content: bytes) -> Iterator[IO[bytes]]:
    """Not a pipe, since `communicate` sends no more input once it has timed out."""
    with TemporaryFile() as file:
        file.write(content)
        file.seek(0)
        yield file


def run_capped(command: Sequence[str], cap_bytes: float, given: bytes = b"") -> CappedRun:
    """Run a command, and end it if it takes more memory than the cap.

    Its memory is watched, since only Linux enforces a limit that is set beforehand.
    """
    import psutil

    pipe, hit_cap = subprocess.PIPE, False
    with (
        _file_holding(given) as stdin,
        subprocess.Popen(command, stdin=stdin, stdout=pipe, stderr=pipe) as process,
    ):
        try:
            while True:
                try:
                    output, errors = process.communicate(timeout=_WATCH_SECONDS)
                    break
                except subprocess.TimeoutExpired:
                    pass
                with suppress(psutil.Error):
                    if psutil.Process(process.pid).memory_info().rss > cap_bytes:
                        hit_cap = True
                        process.kill()
        finally:
            process.kill()
    return CappedRun(process.returncode, output, errors.decode(errors="replace"), hit_cap)


def needs_too_much_memory(limits: IntakeSettings) -> UnreadableFileError:
    return UnreadableFileError(
        f"Reading it needs more memory than the limit of {limits.max_unpacked_gb:g} GB allows. "
        "This happens when very long text is repeated in many rows. Remove that column, or raise "
        "max_unpacked_gb under [intake]."
    )


class TextBudget:
    """Refuses a table in which a column holds very long text in row after row.

    Each such cell is within its own limit, but the database holds many thousands of them at once.
    """

    def __init__(self, limits: IntakeSettings) -> None:
        self._longest_mean = max(_LONG_TEXT, limits.max_cell_characters / _LONGEST_TO_MEAN_CELL)
        self._bytes, self._rows = Counter[str](), Counter[str]()

    def add(self, cells: pa.Table) -> None:
        for header, column in zip(cells.column_names, cells.columns, strict=True):
            self.add_column(header, column.nbytes, len(column))

    def add_column(self, header: str, size_bytes: int, rows: int) -> None:
        self._bytes[header] += size_bytes
        self._rows[header] += rows
        if self._bytes[header] > max(_HARMLESS_BYTES, self._rows[header] * self._longest_mean):
            raise UnreadableFileError(
                f'The column "{header}" holds about {self._bytes[header] // self._rows[header]:,} '
                "characters in each row, which is too much text to work with. Remove or shorten "
                "that column, or raise max_cell_characters under [intake]."
            )


def check_parquet(path: Path, limits: IntakeSettings) -> None:
    """Parquet stores a repeated value once, so a tiny file can unpack to any size."""
    layout = pq.read_metadata(path)
    if layout.num_rows * layout.num_columns * _LEAST_BYTES_PER_CELL > limits.max_file_gb * 1e9:
        raise UnreadableFileError(
            f"It has {layout.num_rows:,} rows of {layout.num_columns:,} cells, which is past the "
            f"limit of {limits.max_file_gb:g} GB. Split it, or raise max_file_gb under [intake]."
        )
    texts = [column.path for column in layout.schema if column.physical_type == "BYTE_ARRAY"]
    budget = TextBudget(limits)
    with pq.ParquetFile(path, read_dictionary=texts) as file:
        for number in range(layout.num_row_groups):
            group = layout.row_group(number)
            check_unpacked(
                group.total_byte_size * CHUNK_ROWS / max(group.num_rows, CHUNK_ROWS), limits
            )
            chunks = map(group.column, range(group.num_columns))
            coded = [c.path_in_schema for c in chunks if c.has_dictionary_page]
            if names := [name for name in coded if name in texts]:
                for batch in file.iter_batches(CHUNK_ROWS, [number], names):
                    check_unpacked(_spelt_out_bytes(pa.table(batch).flatten(), budget), limits)


def _spelt_out_bytes(cells: pa.Table, budget: TextBudget) -> int:
    total = 0
    for header, column in zip(cells.column_names, cells.columns, strict=True):
        for part in column.chunks:
            while pa.types.is_list(part.type) or pa.types.is_large_list(part.type):
                part = part.flatten()
            if pa.types.is_dictionary(part.type):
                size = pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0
                budget.add_column(header, size, len(part))
                total += size
    return total
