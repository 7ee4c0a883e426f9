"""The faults that users see as one message. Each names the cause and the cure."""


class WearlineError(Exception):
    """A run or command failed, and nothing was published."""

    exit_status = 1


class UsageError(WearlineError):
    """The command line, the settings or a register is wrong."""

    exit_status = 2


class UnreadableFileError(UsageError):
    """A file cannot be read without guessing. A run refuses such a log and goes on."""
