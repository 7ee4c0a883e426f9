"""Where things are in a user's project folder."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from wearline.schemas.errors import UsageError

if TYPE_CHECKING:
    from wearline.schemas.settings import Settings


class Project:
    def __init__(self, root: Path | str) -> None:
        self.root = Path(root).expanduser().resolve()
        self.settings_file = self.root / "wearline.toml"
        self.inbox = self.root / "inbox"
        self.registers = self.root / "registers"
        self.user_models = self.root / "sql"
        self.warehouse = self.root / "warehouse.duckdb"
        # The newest results, while a client holds the warehouse open for writing.
        self.pending_warehouse = self.root / "warehouse.next.duckdb"
        self.reports = self.root / "reports"
        self.latest_reports = self.reports / "latest"
        self.private = self.root / ".wearline"
        self.store = self.private / "store.duckdb"
        self.archive = self.private / "deliveries"
        self.unchecked = self.private / "unchecked"
        self.state = self.private / "state.json"
        # There only while the published files are being replaced.
        self.publishing = self.private / "publishing"
        self.cache = self.private / "cache.duckdb"
        self.work = self.private / "work"

    def load_settings(self) -> Settings:
        # Pydantic is slow to import, and `wearline sql` needs no settings.
        from wearline.schemas.settings.loading import read_settings

        return read_settings(self.settings_file)

    def require(self) -> None:
        """Refuse a folder that shows no sign of being a project, rather than litter it."""
        signs = (self.settings_file, self.inbox, self.registers, self.store)
        if not any(path.exists() for path in signs):
            raise UsageError(
                f"{self.root} is not a Wearline project. Make one with `wearline init`, name a log "
                "with `wearline run FILE`, or point to a project with --project."
            )
