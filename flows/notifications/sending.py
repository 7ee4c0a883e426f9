"""Finds the addresses of `[notify]`, and sends a message to one without showing its secrets."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from wearline.flows.project import Project
from wearline.flows.service.environment import no_proxy_variables, variables_set
from wearline.schemas.secrets import without_secrets
from wearline.schemas.settings.notify import NotifySettings
from wearline.transforms.messages.operations.notifications import (
    AddressNotSet,
    AddressNotUsable,
    Message,
    SendingFailed,
)

Tone = Literal["info", "success", "warning", "failure"]

_TIMEOUT_SECONDS = 60
_BETWEEN_ADDRESSES = re.compile(r"[\s,;]+(?=\w+://)")


@dataclass(frozen=True)
class Recipient:
    given_in: str
    """The environment variable or the setting."""
    position: int
    address: str = field(repr=False)

    @property
    def name(self) -> str:
        """All that is ever shown or stored of the address."""
        return f"{self.given_in} (address {self.position + 1})" if self.position else self.given_in


def recipients(settings: NotifySettings) -> list[Recipient]:
    """A variable that is not set gives a recipient with no address, so that the fault is told."""
    given = {name: os.environ.get(name, "") for name in settings.urls_env}
    if settings.urls:
        given["notify.urls"] = " ".join(settings.urls)
    return [
        Recipient(name, position, address)
        for name, text in given.items()
        for position, address in enumerate(_BETWEEN_ADDRESSES.split(text.strip()))
    ]


def workbook_to_attach(project: Project, settings: NotifySettings) -> Path | None:
    # The first is there only while a program holds the second open, and is then the newer.
    for name in ("kpis.next.xlsx", "kpis.xlsx"):
        if (path := project.latest_reports / name).is_file():
            return path if path.stat().st_size <= settings.max_workbook_mb * 1e6 else None
    return None


def send(recipient: Recipient, message: Message, tone: Tone, workbook: Path | None) -> str:
    """What went wrong, or nothing. Only an e-mail gets the workbook."""
    if not recipient.address:
        return AddressNotSet(recipient.given_in).sentence()
    import apprise

    with _apprise_silenced(), variables_set(no_proxy_variables()):
        # By default its messages load pictures from the web.
        asset = apprise.AppriseAsset(
            app_id="Wearline", app_desc="Wearline", image_url_mask="", image_url_logo=""
        )
        service = apprise.Apprise.instantiate(recipient.address, asset=asset)
        if service is None:
            return AddressNotUsable().sentence()
        is_mail = recipient.address.lower().startswith(("mailto://", "mailtos://"))
        attached = _attachment(workbook) if workbook and is_mail else None
        with apprise.Apprise(service, asset=asset).notify(
            message.body,
            message.title,
            notify_type=tone,
            body_format="text",
            attach=attached,
            timeout=_TIMEOUT_SECONDS,
        ) as result:
            if result:
                return ""
            said = next((entry.message for entry in result.logs()), None)
    return SendingFailed(said and without_secrets(said, recipient.address)).sentence()


def _attachment(workbook: Path) -> Any:
    """As bytes, since Apprise would read ? and % in a path as parts of an address."""
    from apprise.attachment.memory import AttachMemory

    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    return AttachMemory(workbook.read_bytes(), name="kpis.xlsx", mimetype=kind)


@contextmanager
def _apprise_silenced() -> Iterator[None]:
    """Its log lines repeat parts of the address, and would reach the service's log."""
    logger = logging.getLogger("apprise")
    propagates, logger.propagate = logger.propagate, False
    try:
        yield
    finally:
        logger.propagate = propagates
