"""Telling a text file's encoding, and streaming it as UTF-8 in whole lines."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.notes import Note
from wearline.transforms.messages.logs.remarks import CodePageGuessed, CodePageShownByWords

BLOCK_BYTES = 16 << 20
_LONGEST_LINE_BYTES = 64 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# How like a real language the text must be under a guessed code page.
_LEAST_COHERENCE = 0.3
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


CodePageTest = Callable[[bytes], str | None]
"""The code page that a vocabulary finds in some lines, if it finds one."""


@dataclass(frozen=True)
class Encoding:
    """A codec's name, and a note if the file does not prove it."""

    name: str
    notes: tuple[Note, ...] = ()


def detect_encoding(path: Path, stated: str | None, code_page_of: CodePageTest | None) -> Encoding:
    """A byte-order mark wins, then valid Unicode, then the setting, then the likeliest page."""
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return Encoding("utf-16-le" if odd > even else "utf-16-be")
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > max(2, len(head) / 50):
        raise UnreadableFileError(
            "It is not text, a workbook or Parquet. Export the table as CSV or XLSX."
        )
    lines = _lines_beyond_ascii(path)
    legacy = [line for line in lines if not _is_utf8(line)]
    if not legacy:
        return Encoding("utf-8")
    if stated:
        return Encoding(stated)
    as_utf8 = b"\n".join(lines).decode("utf-8", "surrogateescape")
    strays = sum(map(len, _STRAY_BYTES.findall(as_utf8)))
    is_mostly_utf8 = strays * 2 <= sum(not char.isascii() for char in as_utf8)
    sample = b"\n".join(legacy)
    by_words = code_page_of(sample) if code_page_of and not is_mostly_utf8 else None
    name = "utf-8" if is_mostly_utf8 else by_words or _likeliest_code_page(sample)
    words = _decode(legacy[0], name)
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", words)
    shown = ("cp1252" if name == "utf-8" else name, example[0] if example else words[:40])
    finding = CodePageShownByWords if by_words else CodePageGuessed
    return Encoding(name, (finding(*shown).as_note(),))


def _lines_beyond_ascii(path: Path) -> list[bytes]:
    """Such lines from the first block that is not UTF-8; none if all are."""
    with path.open("rb") as file:
        while block := file.read(1 << 20) + file.readline(_LONGEST_LINE_BYTES):
            if not _is_utf8(block):
                return [line for line in block.splitlines() if not line.isascii()][:5000]
    return []


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode("utf-8"))
    except UnicodeDecodeError:
        return False


def _likeliest_code_page(sample: bytes) -> str:
    """Accents come singly among Latin letters; other scripts come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    in_long_runs = sum(len(run) for run in runs if len(run) > 2)
    if in_long_runs < max(4, sum(map(len, runs)) / 2):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    if best is None or best.coherence < _LEAST_COHERENCE:
        raise UnreadableFileError(
            "It is not UTF-8, and its text does not show which code page it is in. Save it as "
            'UTF-8. For a log, you can instead set encoding (such as "cp1251" or "gbk") in its '
            "[[source]] block."
        )
    return best.encoding


def _decode(data: bytes, name: str) -> str:
    if name != "utf-8":
        return data.decode(name, "replace")
    # Rows pasted in from a Windows program leave stray bytes in a UTF-8 file.
    return _STRAY_BYTES.sub(
        lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )


def read_blocks(path: Path, encoding: str, block_bytes: int | None = None) -> Iterator[bytes]:
    """UTF-8 blocks of whole lines. Lines end in LF, except perhaps the file's last."""
    decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)("replace")
    pending = b""
    with path.open("rb") as file:
        # Doubling the read keeps a line with no end from being searched a thousand times.
        while data := file.read(max(block_bytes or BLOCK_BYTES, len(pending))):
            data = decoder.decode(data).encode("utf-8", "replace") if decoder else data
            if cut := data.rfind(b"\n") + 1:
                block, pending = pending + memoryview(data)[:cut], data[cut:]
                del data  # It would be held while the block is worked on.
                yield _tidy(block)
                continue
            pending += data
            # A CR at the very end may be half of a CRLF.
            if cut := pending.rstrip(b"\r").rfind(b"\r") + 1:
                yield _tidy(pending[:cut])
                pending = pending[cut:]
            elif len(pending) > _LONGEST_LINE_BYTES:
                raise UnreadableFileError(
                    "It has a line of more than 64 MB, so it is not a table. Export it again."
                )
    if pending := _tidy(pending).rstrip(b"\x1a"):
        yield pending


def _tidy(block: bytes) -> bytes:
    if not block.isascii():
        block = _decode(block.replace(codecs.BOM_UTF8, b""), "utf-8").encode()
    if b"\r" in block:
        block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return block.replace(b"\x00", b"")
