"""Replaces a file that a person may be editing too."""

import codecs
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError

_BYTE_ORDERS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@contextmanager
def editing_lock(project: Project) -> Iterator[None]:
    """One editor at a time. It is not the run lock, so saving never waits for a run."""
    project.private.mkdir(parents=True, exist_ok=True)
    with FileLock(project.private / "edit.lock"):
        yield


def exact_codec(content: bytes, encoding: str) -> str:
    """A codec that writes `content` back as it is, with its byte-order mark as a character."""
    return next((codec for mark, codec in _BYTE_ORDERS if content.startswith(mark)), encoding)


@dataclass(frozen=True)
class Original:
    """A file as it was when an edit began. `content` is None if there was none."""

    path: Path
    content: bytes | None

    @classmethod
    def of(cls, path: Path) -> "Original":
        try:
            return cls(path, path.read_bytes())
        except FileNotFoundError:
            return cls(path, None)
        except OSError as error:
            raise UsageError(f"{path} cannot be read: {error.strerror}.") from None

    def replace_with(self, content: bytes) -> None:
        """All or nothing, and only if nobody else has the file open or has changed it."""
        self._require_closed()
        target = self.path.resolve()  # a link to a shared register stays a link
        draft = target.with_name(f".{target.name}.draft")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            flush_to_disk(draft)
            if Original.of(self.path) != self:
                raise UsageError(f"{self.path.name} changed at this very moment. Save again.")
            if self.content is not None:
                target.open("r+b").close()  # a rename would get past a file that is read-only
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as error:
            raise UsageError(
                f"{self.path.name} cannot be written ({error.strerror}). Close it in Excel if it "
                "is open there, check who may change it, and save again."
            ) from None
        finally:
            draft.unlink(missing_ok=True)

    def _require_closed(self) -> None:
        """A spreadsheet may hold unsaved edits, and its next save would undo ours."""
        name = self.path.name
        for mark in (f"~${name}", f".~lock.{name}#"):
            if self.path.with_name(mark).exists():
                raise UsageError(
                    f"{name} is open in a spreadsheet program. Save and close it there, then save "
                    f"here again. If it is not open, delete the file {mark} beside it."
                )
