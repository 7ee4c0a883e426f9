"""Times a command as a user meets it: a fresh process, with all that it starts."""

import os
import subprocess
import sys
import tarfile
import time
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import psutil

REPOSITORY = Path(__file__).parents[1]
FIRST_RELEASE = "7a638cf"


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_gb:.2f} GB"


def unpack_commit(commit: str, folder: Path) -> Path:
    """That commit's source. It then runs on the libraries that are installed now."""
    archive = subprocess.run(["git", "archive", commit], cwd=REPOSITORY, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This needs a git clone that has the commit {commit}.")
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def compile_source(source: Path) -> None:
    """As an install does, so that no run pays for it."""
    command = [sys.executable, "-m", "compileall", "-q", "-x", r"[/\\]\.", source]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def measure_wearline(source: Path, *arguments: object) -> Cost:
    return measure("-P", "-m", "wearline", *arguments, source=source)


def measure(*arguments: object, source: Path = REPOSITORY) -> Cost:
    """Wall time of Python, and its and its children's peak memory, sampled every 20 ms."""
    command = [sys.executable, *map(str, arguments)]
    started = time.perf_counter()
    process = psutil.Popen(
        command, stdout=subprocess.DEVNULL, env=os.environ | {"PYTHONPATH": str(source)}
    )
    family, peak_bytes, samples = [process], 0, 0
    while process.poll() is None:
        try:
            if samples % 25 == 0:  # listing children is dear enough to slow what is measured
                family = [process, *process.children(recursive=True)]
            samples += 1
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            family = [process]
        time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Cost(time.perf_counter() - started, peak_bytes / 1e9)
