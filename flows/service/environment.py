"""Which Prefect server to use, and the environment that keeps Prefect quiet and local.

Prefect reads its environment as it is imported, so this module must not import it.
"""

import os
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import urlsplit

from wearline.flows.project import Project
from wearline.flows.service.password import LOGIN_VARIABLE, generated_login, server_login
from wearline.flows.service.records import read_heartbeat

LOOPBACK = "127.0.0.1"
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",  # The UI follows this one too.
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_LOGIN_VARIABLES = (LOGIN_VARIABLE, "PREFECT_SERVER_API_AUTH_STRING")


def configured_api_url() -> str | None:
    return os.environ.get("PREFECT_API_URL", "").strip().rstrip("/") or None


def find_api_url(project: Project) -> str | None:
    """The server of this project's `wearline serve`, else the one in `PREFECT_API_URL`."""
    heartbeat = read_heartbeat(project)
    if heartbeat and heartbeat.is_ready and heartbeat.is_alive:
        is_out_of_reach = heartbeat.owns_server and heartbeat.host != socket.gethostname()
        if not is_out_of_reach:
            return heartbeat.api_url
    return configured_api_url()


def login_for(project: Project, api_url: str) -> str | None:
    """The generated login, which goes to no server but the project's own."""
    heartbeat = read_heartbeat(project)
    is_own = heartbeat and heartbeat.owns_server and heartbeat.api_url == api_url
    return generated_login(project) if is_own else None


def is_loopback(url: str) -> bool:
    return urlsplit(url).hostname in (LOOPBACK, "localhost", "::1")


def without_password(url: str) -> str:
    """The address as it may be shown."""
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def answers(api_url: str, timeout_seconds: float = 10) -> bool:
    """Whether a server is there. One that wants a key or a private certificate is."""
    import httpx

    try:
        response = httpx.get(
            f"{api_url}/health", timeout=timeout_seconds, trust_env=not is_loopback(api_url)
        )
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        return "CERTIFICATE_VERIFY_FAILED" in str(error)
    return response.status_code < 500


def no_proxy_variables() -> dict[str, str]:
    """A proxy could not reach this machine's loopback address."""
    direct_hosts = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    no_proxy = "*" if direct_hosts == "*" else ",".join(filter(None, [direct_hosts, LOOPBACK]))
    return {"NO_PROXY": no_proxy, "no_proxy": no_proxy}


def client_variables(project: Project) -> dict[str, str]:
    """What any process of ours sets before it imports Prefect."""
    variables = NO_TELEMETRY | no_proxy_variables() | {"PREFECT_SERVER_EPHEMERAL_ENABLED": "false"}
    # With a server of the user's, their own Prefect home may hold its key.
    if not configured_api_url():
        variables["PREFECT_HOME"] = str(project.private / "prefect")
    return variables


def child_environment(project: Project) -> dict[str, str]:
    """The whole environment of the server and the runner."""
    inherited = dict(os.environ)
    if not configured_api_url():
        # Settings meant for another Prefect, such as its database, must not steer ours.
        inherited = {k: v for k, v in inherited.items() if not k.upper().startswith("PREFECT_")}
        inherited |= dict.fromkeys(_LOGIN_VARIABLES, server_login(project))
    return inherited | client_variables(project) | {"PYTHONIOENCODING": "utf-8"}


def server_variables(project: Project, port: int) -> dict[str, str]:
    origin = f"http://{LOOPBACK}:{port}"
    return {
        "PREFECT_SERVER_API_HOST": LOOPBACK,
        "PREFECT_SERVER_API_PORT": str(port),
        "PREFECT_SERVER_UI_API_URL": "/api",  # Relative, so that an SSH tunnel works.
        # By default any web page that the user opens may call the API.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": origin,
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        # By default the UI is unpacked into site-packages, which may be read-only.
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(project.private / "prefect" / "ui"),
        # By default flow runs are kept for ever; this drops them after 90 days.
        "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
        "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
    }


@contextmanager
def variables_set(variables: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables, and put back what was there."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
