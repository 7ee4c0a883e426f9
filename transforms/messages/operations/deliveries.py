"""Why a file or a database gave no rows, and what else there is to say of one."""

from wearline.schemas.settings.database import pulled_source
from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding


def delivery_name(file: str) -> str:
    """For the middle of a sentence: a file's own name, or the source that a pull came from."""
    source = pulled_source(file)
    return f'the source "{source}"' if source else file


class ReaderFailed(Finding):
    cause: str

    def sentence(self) -> str:
        return (
            f"Wearline could not read it ({self.cause}). Save it again as CSV, or split it. If it "
            "opens well in other programs, please report this as a fault in Wearline."
        )


class CannotBeOpened(Finding):
    cause: str

    def sentence(self) -> str:
        return (
            f"It cannot be opened ({self.cause}). Close the program that has it open, or give "
            "Wearline's user the right to read it."
        )


class FileTooLarge(Finding):
    size_gb: float
    limit_gb: float

    def sentence(self) -> str:
        return (
            f"It is {numbers.figure(self.size_gb)} GB, over the limit of "
            f"{numbers.figure(self.limit_gb)} GB. Split it, or raise intake.max_file_gb in "
            "wearline.toml."
        )


class HalfCopied(Finding):
    def sentence(self) -> str:
        return "It was half copied; the whole file came later."


class WithdrawnByUser(Finding):
    def sentence(self) -> str:
        return "It was withdrawn with `wearline withdraw`."


class OldContentIgnored(Finding):
    topic = "repeated file"
    file: str
    first_file: str
    later_delivery_id: int

    def sentence(self) -> str:
        return (
            f"{self.file} was not read again, because it is the same as an older delivery "
            f"({self.first_file}). The newer rows still count. If you meant to go back to the "
            f"older ones, run `wearline withdraw {self.later_delivery_id}`."
        )


class PullFailed(Finding):
    cause: str
    advice: str

    def sentence(self) -> str:
        return (
            f"The database could not be read, so the results use the rows from earlier runs. "
            f"{self.cause.rstrip('.')}. {self.advice} No rows are lost: the next run tries again."
        )


class QueryGaveNoRows(Finding):
    topic = "database"
    source: str

    def sentence(self) -> str:
        return (
            f'The query of the source "{self.source}" gave no rows. Check its conditions, and '
            "that the database user may see the work orders."
        )


class CursorNotUsable(Finding):
    topic = "database"
    source: str
    cursor: str

    def sentence(self) -> str:
        return (
            f'Every run pulls all rows of the source "{self.source}", because its cursor '
            f'"{self.cursor}" is blank or does not sort by time. Use a column of dates or numbers, '
            "or of text that begins with the year, such as 2024-06-30 18:00."
        )


class QueryCannotBeNested(Finding):
    topic = "database"
    source: str
    cause: str

    def sentence(self) -> str:
        return (
            f'This run pulled all rows of the source "{self.source}", because the database would '
            f"not narrow its query by the cursor ({self.cause}). Give each column of the query a "
            "name of its own. On SQL Server, also use no WITH and no ORDER BY."
        )


class PasswordInSettings(Finding):
    topic = "database"
    source: str

    def sentence(self) -> str:
        return (
            f'The database password of the source "{self.source}" is in wearline.toml, where '
            "anyone who has the project can read it. Put the address in an environment variable, "
            "and give that variable's name as database_env."
        )


class PullsWithoutSource(Finding):
    topic = "database"
    source: str
    pulls: int

    def sentence(self) -> str:
        return (
            f"The results still include {count_of(self.pulls, 'pull')} from the source "
            f'"{self.source}", which is no longer in wearline.toml. If another source now brings '
            f'the same rows, they count twice: run `wearline withdraw "{self.source}"`.'
        )
