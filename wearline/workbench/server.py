"""Serves the workbench on this machine alone."""

import gc
import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

import uvicorn

from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.workbench.app import create_app
from wearline.workbench.desk import Desk
from wearline.workbench.guards import LOOPBACK, Address, Guards


@contextmanager
def serving(project: Project, port: int | None = None) -> Iterator[Address]:
    """Answers until the block ends. With no `port`, the system picks a free one."""
    if project.root.exists() and not project.root.is_dir():
        raise UsageError(f"{project.root} is not a folder. --project takes the project's folder.")
    try:
        listener = socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        raise UsageError(
            f"Port {port} cannot be used ({error.strerror}). Leave out --port to take a free one."
        ) from None
    address = Address(listener.getsockname()[1], secrets.token_hex(16))
    desk = Desk(project)
    config = uvicorn.Config(
        Guards(create_app(desk), address, desk.most_upload_bytes),
        log_config=None,
        access_log=False,  # its lines would hold the token
        ws="none",
        lifespan="off",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    gc.freeze()  # or a page now and then waits while all the imported code is searched for garbage
    server = uvicorn.Server(config)
    thread = Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        yield address
    finally:
        server.should_exit = True
        desk.runs.stop()
        thread.join()
        listener.close()
