"""A real PostgreSQL server on loopback, in a folder of its own, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

PASSWORD = "s3cret-Pa55/w@rd"


def programs() -> Path | None:
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].resolve().parent if found else None


class PostgreSQL:
    def __init__(self, folder: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.port = listener.getsockname()[1]
        self.url = f"postgresql://plant:s3cret-Pa55%2Fw%40rd@127.0.0.1:{self.port}/postgres"
        self._folder = folder
        # It refuses to run as root.
        self._user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        (folder / "password").write_text(PASSWORD)
        options = ["--auth=password", "--pwfile=password", "--encoding=UTF8", "--no-locale"]
        self._call("initdb", "--username=plant", "--no-sync", *options)

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self.port} -c unix_socket_directories= -c fsync=off"
        self._call("pg_ctl", "start", "--wait", "--log=log", "-o", options)

    def stop(self) -> None:
        self._call("pg_ctl", "stop", "--wait", "--mode=fast")

    def cpu_seconds(self) -> float:
        """Of the sessions that have ended."""
        pid = int((self._folder / "data" / "postmaster.pid").read_text().split()[0])
        times = psutil.Process(pid).cpu_times()
        return times.children_user + times.children_system

    def _call(self, program: str, *arguments: str) -> None:
        command = [f"{programs()}/{program}", "--pgdata=data", *arguments]
        subprocess.run(
            command, cwd=self._folder, user=self._user, stdout=subprocess.DEVNULL, check=True
        )


@contextmanager
def running_postgresql() -> Iterator[PostgreSQL]:
    with TemporaryDirectory() as folder:
        server = PostgreSQL(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()
