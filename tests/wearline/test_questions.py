"""A file that can be read two ways, on a real terminal and off one."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

UNCLEAR = "asset,start,end\nA,01/02/2024 08:00,01/02/2024 10:00\n"


def command(plant):
    return [sys.executable, "-m", "wearline", "run", "--project", str(plant.root)]


def test_a_refused_first_file_gives_a_command_for_each_answer_and_no_results(plant):
    plant.write("inbox/log.csv", UNCLEAR)
    ended = subprocess.run(command(plant), capture_output=True, text=True, check=False)
    assert ended.returncode == 3
    assert "Published" not in ended.stdout
    assert all(f"--accept --set date_order={order}" in ended.stderr for order in ("dmy", "mdy"))


def test_a_terminal_asks_and_runs_with_the_answer(plant):
    pty = pytest.importorskip("pty")
    plant.write("inbox/log.csv", UNCLEAR)
    ours, theirs = pty.openpty()
    with subprocess.Popen(command(plant), stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        os.write(ours, b"2\n")
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert process.returncode == 0
    assert b"2. 2 January 2024" in shown
    assert plant.query("select started_at from events").started_at[0].month == 1
