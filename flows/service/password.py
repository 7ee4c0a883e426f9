"""The login of the Prefect server that `wearline serve` starts."""

import os
import secrets
from pathlib import Path

from wearline.flows.project import Project
from wearline.flows.service.records import service_dir

LOGIN_VARIABLE = "PREFECT_API_AUTH_STRING"


def password_file(project: Project) -> Path:
    return service_dir(project) / "prefect-password"


def generated_login(project: Project) -> str | None:
    """As `name:password`. None if there is none, or if it is another user's."""
    try:
        return password_file(project).read_text(encoding="utf-8").strip() or None
    except (OSError, ValueError):
        return None


def server_login(project: Project) -> str:
    """The user's own, or else one that is made once and that only this user can read."""
    path = password_file(project)
    if chosen := os.environ.get(LOGIN_VARIABLE):
        path.unlink(missing_ok=True)
        return chosen
    if login := generated_login(project):
        path.chmod(0o600)  # A copy of the folder may have lost it.
        return login
    login = f"wearline:{secrets.token_urlsafe(24)}"
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(f"{login}\n")
    return login


def how_to_log_in(project: Project) -> str:
    """Never the password itself, since this line goes to logs."""
    if os.environ.get(LOGIN_VARIABLE):
        return f"To log in, enter the value of {LOGIN_VARIABLE}."
    return f"To log in, paste the whole line that is in {password_file(project)}"
