"""The process that hosts the project's own Prefect server. `wearline serve` starts it.

Arguments: the project folder, then the ports to try in turn (0 is any free one). It prints the
port that it took, or ends with status 2 if it could take none.
"""

import os
import socket
import sys
from collections.abc import Iterable
from pathlib import Path

from wearline.flows.project import Project
from wearline.flows.service.environment import LOOPBACK, server_variables
from wearline.flows.service.processes import end_with_parent
from wearline.schemas.errors import UsageError


def main(project_dir: str, *ports: str) -> None:
    end_with_parent()
    # Bound before the slow start-up, or two projects starting together would pick one port.
    listener = _listen(map(int, ports))
    port = listener.getsockname()[1]
    print(port)
    os.environ.update(server_variables(Project(Path(project_dir)), port))

    import uvicorn
    from prefect.server.api.server import create_app

    config = uvicorn.Config(
        create_app(final=True), log_level="warning", timeout_graceful_shutdown=3
    )
    uvicorn.Server(config).run(sockets=[listener])


def _listen(ports: Iterable[int]) -> socket.socket:
    for port in ports:
        try:
            return socket.create_server((LOOPBACK, port))
        except OSError as error:
            print(f"Port {port}: {error}", file=sys.stderr)
    raise SystemExit(UsageError.exit_status)


if __name__ == "__main__":
    main(*sys.argv[1:])
