"""`wearline notify`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption
from wearline.output import plain
from wearline.schemas.errors import UsageError


def notify(
    test: Annotated[
        bool, typer.Option("--test", help="Send a test message to each address.")
    ] = False,
    project: ProjectOption = Path(),
) -> None:
    """List or test the addresses that get messages.

    The addresses are set under [notify] in wearline.toml. Exit status: 0 all is well; 1 a message
    could not be sent, or an address is missing; 2 no address is set.
    """
    import socket

    from wearline.flows.notifications.sending import recipients, send, workbook_to_attach
    from wearline.flows.project import Project
    from wearline.transforms.messages.operations.notifications import trial_message

    place = Project(project)
    place.require()
    settings = place.load_settings().notify
    if not (addressed := recipients(settings)):
        raise UsageError(
            "No address is set for messages. Add a [notify] section to wearline.toml with "
            'urls_env = "WEARLINE_NOTIFY", and put an Apprise address in that environment '
            "variable. docs/notifications.md has examples."
        )
    message = trial_message(place.root.name, socket.gethostname())
    workbook, has_failed = workbook_to_attach(place, settings), False
    for recipient in addressed:
        fault = send(recipient, message, "info", workbook) if test or not recipient.address else ""
        has_failed |= bool(fault)
        done = "The test message was sent." if test else "Set. Add --test to try it."
        print(plain(f"{recipient.name}: {fault or done}"), flush=True)
    raise typer.Exit(has_failed)
