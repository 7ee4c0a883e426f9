"""What a run tells its caller."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypedDict

from wearline.schemas.notes import Note


# The public interface gives these two kinds of row as dicts.
class ActionRow(TypedDict):
    """A row of `actions`. It holds the mart's other columns too."""

    kind: str
    action: str
    evidence: str | None
    confidence: str | None
    gain_hours_per_year: float | None
    gain_money_per_year: float | None


class ChangeRow(TypedDict):
    asset_type: str
    component: str
    subject: str
    old_value: str | None
    new_value: str | None
    cause: str | None


@dataclass(frozen=True)
class RunResult:
    """`changes` and `actions` are rows of those marts; `refused` holds (file, reason) pairs."""

    run_id: int
    as_of: datetime
    headline: list[str]
    actions: list[ActionRow]
    changes: list[ChangeRow]
    notes: list[Note]
    refused: list[tuple[str, str]]
    waiting: list[str]
    silent_sources: list[str]
    report_path: Path
    warehouse_path: Path

    @property
    def exit_status(self) -> int:
        return 3 if self.refused else 0
