"""Posts notices to the webhook, and keeps those that it could not deliver."""

import logging
import os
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
        serve = project.load_settings().serve
        where = {"url": serve.webhook_url, "variable": serve.webhook_url_env}
    except WearlineError:  # Broken settings are a failure worth hearing of.
        where = {name: record.get(name) for name in ("url", "variable")}
    if not any(where.values()):
        if record:
            write_record(project, "webhook", {})
        return
    with suppress(OSError), FileLock(service_dir(project) / "webhook.lock", timeout=120):
        unsent = read_record(project, "webhook").get("unsent", [])
        _send(project, where, [*unsent, *(notice.payload(project) for notice in notices)])
        return
    # A full disk can refuse even the lock, and is just when a notice matters.
    _send(project, where, [notice.payload(project) for notice in notices])


def _send(project: Project, where: dict[str, str | None], payloads: list[dict[str, Any]]) -> None:
    url = where["url"] or os.environ.get(where["variable"] or "", "").strip()
    fault, rejected = "", 0
    while payloads:
        outcome = _post(url, payloads[0]) if url else f"{where['variable']} is not set"
        fault = outcome or fault
        if outcome and outcome not in _REJECTIONS:
            break
        rejected += bool(outcome)
        payloads.pop(0)
    if fault:
        advice = "For Teams or Google Chat, use [notify]." if rejected else "Check its address."
        logger.warning("The webhook failed (%s). %s", fault, advice)
    record = {**where, "unsent": payloads[-_MOST_KEPT:], "rejected": rejected, "fault": fault}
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
