"""What a run says of itself, and of the files that it publishes."""

from wearline.schemas.text import some_of
from wearline.transforms.messages.finding import Finding


class ReportIsOpen(Finding):
    topic = "reports"
    name: str
    written_as: str

    def sentence(self) -> str:
        return (
            f"The new {self.name} is called {self.written_as}, because another program has the "
            "old one open."
        )


class WarehouseWaits(Finding):
    topic = "warehouse"
    name: str
    waiting_name: str

    def sentence(self) -> str:
        return (
            f"The new results wait in {self.waiting_name}, because another program has {self.name} "
            "open. `wearline sql` already uses them, and they take the old file's place once it is "
            "closed. To avoid this, open the warehouse read-only."
        )


class OldWarehouseUnreadable(Finding):
    topic = "warehouse"
    cause: str
    kept_as: str

    def sentence(self) -> str:
        return (
            f"The old warehouse is kept as {self.kept_as}, because it could not be read "
            f"({self.cause}). Any tables that you made in it are not in the new one."
        )


class OwnTablesLeftBehind(Finding):
    topic = "warehouse"
    names: tuple[str, ...]
    kept_as: str

    def sentence(self) -> str:
        return (
            f"The old warehouse is kept as {self.kept_as}, because your "
            f"{some_of(list(self.names))} could not be copied into the new one."
        )


class CountedUpToNow(Finding):
    topic = "observation"
    severity = "info"

    def sentence(self) -> str:
        return (
            "This run counts time up to now, as the project's unattended runs do. To see the "
            "results at another time, give --as-of."
        )
