"""Carries notices to the address in `serve.webhook_url`, and keeps those it could not deliver."""

import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from filelock import FileLock

from wearline.flows.project import Project
from wearline.flows.service.environment import is_loopback
from wearline.flows.service.notices import Notice
from wearline.flows.service.records import read_record, service_dir, write_record
from wearline.schemas.errors import WearlineError

_TIMEOUT_SECONDS = 10
_WAITS_SECONDS = (1, 3)
_MOST_KEPT = 50
# The receiver objects to this one notice, which must not block those behind it for ever.
_REJECTIONS = ("HTTP 400", "HTTP 413", "HTTP 422")

logger = logging.getLogger("wearline")


def deliver(project: Project, notices: Sequence[Notice]) -> None:
    """Send what is left from earlier runs, then `notices`. A dead receiver fails no run."""
    record = read_record(project, "webhook")
    try:
        url = project.load_settings().serve.webhook_url
    except WearlineError:
        url = record.get("url")  # Broken settings are a failure worth hearing of.
    if not url:
        if record:
            write_record(project, "webhook", {})
        return
    with suppress(OSError), FileLock(service_dir(project) / "webhook.lock", timeout=120):
        unsent = read_record(project, "webhook").get("unsent", [])
        _send(project, url, [*unsent, *(notice.payload(project) for notice in notices)])
        return
    # A full disk can refuse even the lock, and is just when a notice matters.
    _send(project, url, [notice.payload(project) for notice in notices])


def _send(project: Project, url: str, payloads: list[dict[str, Any]]) -> None:
    fault, rejected = "", 0
    while payloads:
        outcome = _post(url, payloads[0])
        fault = outcome or fault
        if outcome and outcome not in _REJECTIONS:
            break
        rejected += bool(outcome)
        payloads.pop(0)
    if fault:
        logger.warning("The webhook failed (%s). Check serve.webhook_url.", fault)
    record = {"url": url, "unsent": payloads[-_MOST_KEPT:], "rejected": rejected, "fault": fault}
    write_record(project, "webhook", record)


def _post(url: str, payload: dict[str, Any]) -> str:
    """The fault, if any, without the address and its token. Redirects are not followed."""
    import httpx

    for wait_seconds in (0, *_WAITS_SECONDS):
        time.sleep(wait_seconds)
        try:
            response = httpx.post(
                url, json=payload, timeout=_TIMEOUT_SECONDS, trust_env=not is_loopback(url)
            )
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            fault = f"no answer: {type(error).__name__}"
            continue
        if response.is_success:
            return ""
        fault = f"HTTP {response.status_code}"
        if not response.is_server_error and response.status_code != 429:
            break
    return fault
