"""The raw layer: every delivered file, byte for byte, so that it can always be read again."""

import hashlib
import shutil
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pyarrow as pa

from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project

_BLOCK_BYTES = 1 << 21
_BLOCKS_UNDER_WAY = 3


def archived_path(project: Project, sha256: str) -> Path:
    return project.archive / f"{sha256}.zst"


def keep(project: Project, path: Path, sha256: str) -> bool:
    """Archive the file. False if it no longer has that hash, as when it is still being written."""
    target = archived_path(project, sha256)
    if target.exists():
        return True
    project.archive.mkdir(exist_ok=True)
    draft = project.work / "arriving.zst"
    digest = hashlib.sha256()
    # Each block is a zstd frame of its own, so that two can be packed at once.
    pack = partial(pa.compress, codec="zstd")
    with path.open("rb") as source, draft.open("wb") as packed, ThreadPoolExecutor(2) as packers:
        frames: deque[Future[pa.Buffer]] = deque()
        for block in iter(partial(source.read, _BLOCK_BYTES), b""):
            frames.append(packers.submit(pack, block))
            digest.update(block)
            if len(frames) > _BLOCKS_UNDER_WAY:
                packed.write(frames.popleft().result())
        packed.writelines([frame.result() for frame in frames] or [pack(b"")])
    if digest.hexdigest() != sha256:
        return False
    flush_to_disk(draft)
    draft.replace(target)
    return True


def restore(archived: Path, target: Path) -> None:
    with pa.CompressedInputStream(str(archived), "zstd") as packed, target.open("wb") as file:
        shutil.copyfileobj(packed, file, _BLOCK_BYTES)


def continues_mid_line(path: Path, earlier_sha256: str, earlier_size_bytes: int) -> bool:
    """Whether the earlier content was this file cut off inside a line: a stalled copy."""
    digest = hashlib.sha256()
    last = b""
    with path.open("rb") as file:
        while block := file.read(min(_BLOCK_BYTES, earlier_size_bytes - file.tell())):
            digest.update(block)
            last = block[-1:]
        following = file.read(1)
    is_mid_line = last not in b"\r\n" and following not in b"\r\n"
    return is_mid_line and digest.hexdigest() == earlier_sha256
