"""What the registers leave unread or unmatched."""

from typing import ClassVar, Literal

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs.rules import quoted


class _RegisterFinding(Finding):
    topic: ClassVar[str] = "registers"


class ColumnsNotUsed(_RegisterFinding):
    severity: ClassVar[Literal["info", "warning"]] = "info"
    file: str
    headers: list[str]

    def sentence(self) -> str:
        return f"{self.file}: these columns are not used: {some_of(self.headers, 8)}."


class FileIsNoRegister(_RegisterFinding):
    name: str
    nearest: str | None
    registers: list[str]

    def sentence(self) -> str:
        hint = f"The registers are {', '.join(self.registers)}."
        if self.nearest:
            hint = f"Did you mean {self.nearest}?"
        return f"registers/{self.name} was not read, because no register has that name. {hint}"


class StatusNotKnown(_RegisterFinding):
    file: str
    statuses: list[str]

    def sentence(self) -> str:
        return (
            f"{self.file}: assets with the status {some_of(self.statuses)} are still scheduled, "
            'because Wearline does not know what it means. Write "in use" or "retired".'
        )


class AssetsNotRegistered(_RegisterFinding):
    names: list[str]

    def sentence(self) -> str:
        return (
            f"The logs name {count_of(len(self.names), 'asset')} that the assets register lacks "
            f"({some_of(self.names)}). Add them, or correct the spelling, so that each is pooled "
            "with its own type."
        )


class TypesWithoutAssets(_RegisterFinding):
    names: list[str]

    def sentence(self) -> str:
        return (
            f"The registers describe {count_of(len(self.names), 'asset type')} that no asset has "
            f"({some_of(self.names)}), so those rows match nothing in the logs. Give each asset "
            "its `asset_type` in the assets register."
        )


class RenewedWithUnknown(_RegisterFinding):
    names: list[str]

    def sentence(self) -> str:
        return (
            f"For {count_of(len(self.names), 'component')} ({some_of(self.names)}), `renewed_with` "
            "names no component of the same asset type. Correct its spelling."
        )


class CalendarsMissing(_RegisterFinding):
    names: list[str]

    def sentence(self) -> str:
        return (
            f"Assets with the calendar {some_of(self.names)} are counted as running all the time, "
            "because there is no calendars register. Add their hours to registers/calendars.csv."
        )


class CalendarsUnused(_RegisterFinding):
    names: list[str]

    def sentence(self) -> str:
        return (
            f"No asset has the calendar {quoted(self.names, 5)}, so it changes nothing. Put its "
            "name in the `calendar` column of the assets register, or in `observation.calendar`."
        )
