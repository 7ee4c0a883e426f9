"""The faults that users see as one message. Each names the cause and says what to do."""


class WearlineError(Exception):
    """A run or command failed, and nothing was published."""

    exit_status = 1


class TimeLimitError(WearlineError):
    """A run took longer than `run.time_limit_minutes`."""

    def __init__(self, limit_minutes: float) -> None:
        super().__init__(limit_minutes)
        self.limit_minutes = limit_minutes

    def __str__(self) -> str:
        return (
            f"The run was stopped at its time limit of {self.limit_minutes:g} minutes, and the "
            "last results stand. Look for a slow network share or a slow query in sql/, or raise "
            "run.time_limit_minutes in wearline.toml."
        )


class UsageError(WearlineError):
    """The command line, the settings or a register is wrong."""

    exit_status = 2


class UnreadableFileError(UsageError):
    """A file cannot be read without guessing. A run refuses such a log and goes on."""
