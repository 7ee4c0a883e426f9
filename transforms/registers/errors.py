"""A fault in one row of a register."""

from wearline.schemas.errors import UsageError


class RegisterError(UsageError):
    """`column` is None where the row as a whole is wrong."""

    def __init__(self, file: str, row: int, column: str | None, reason: str) -> None:
        super().__init__(file, row, column, reason)
        self.file, self.row, self.column, self.reason = file, row, column, reason

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}, row {self.row}{column}: {self.reason}"
