"""What a run says about the files that it took in, or did not."""

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding


class FileRefused(Finding):
    topic = "refused file"
    file: str
    reason: str

    def sentence(self) -> str:
        return f"{self.file} was refused. {self.reason}"


class NothingWasRead(Finding):
    topic = "logs"

    def sentence(self) -> str:
        return "No log could be read, so there are no results yet."


class FilesStillWritten(Finding):
    topic = "waiting file"
    files: tuple[str, ...]

    def sentence(self) -> str:
        return f"Still being written, so left for the next run: {some_of(self.files)}."


class FilesWithdrawn(Finding):
    topic, severity = "withdrawn file", "info"
    files: tuple[str, ...]

    def sentence(self) -> str:
        return f"Withdrawn: {some_of(self.files)}. `wearline withdraw --undo FILE` restores one."


class EarlierRemarks(Finding):
    topic, severity = "logs", "info"
    files: int

    def sentence(self) -> str:
        return f"{count_of(self.files, 'earlier file')} had remarks too; see `loads.notes`."
