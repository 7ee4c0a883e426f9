"""Keeps passwords and tokens out of whatever is shown, logged or stored."""

import re
from urllib.parse import unquote, unquote_plus

HIDDEN = "***"
_ADDRESS = re.compile(r"""(\w[\w+.-]*://)\S+""")
_SECRET_KEY = r"\w*(?:pass|pwd|secret|token|key|sig|auth)\w*"
_SECRET_VALUE = re.compile(rf"{_SECRET_KEY}=(\{{[^}}]*\}}|[^;&\s]+)", re.IGNORECASE)
_TOKEN = re.compile(r"[\w%-]{16,}")
_MAY_HOLD_A_SECRET = re.compile(r"://|@|url|database|passw|pwd|secret|token", re.IGNORECASE)


def may_hold_a_secret(text: str) -> bool:
    """Whether a line or a value from the settings must not be repeated in an error."""
    return bool(_MAY_HOLD_A_SECRET.search(text))


def secrets_in(address: str) -> set[str]:
    """The passwords and tokens in an address, both as written and as decoded."""
    login = address.partition("://")[2].rpartition("@")[0]
    found = {login.partition(":")[2]}
    for text in (address, unquote_plus(address)):
        found.update(value.strip("{}") for value in _SECRET_VALUE.findall(text))
    return (found | {unquote(secret) for secret in found}) - {""}


def without_passwords(address: str) -> str:
    """What is left names the same database after its password has changed."""
    address = re.sub(r"(://[^:/@]*):.*@", r"\1@", unquote_plus(address))
    return _SECRET_VALUE.sub("", address)


def without_secrets(text: str, address: str) -> str:
    """A library's message about `address`, less its secrets and any other address."""
    text = text.replace(address, HIDDEN) if address else text
    # Chat services keep their tokens between the slashes.
    tokens = {part for part in re.split(r"[/?&=@:]", address) if _TOKEN.fullmatch(part)}
    for secret in sorted(secrets_in(address) | tokens, key=len, reverse=True):
        # Hiding "a" inside every word would spell the password out.
        pattern = re.escape(secret) if len(secret) > 5 else rf"(?<!\w){re.escape(secret)}(?!\w)"
        text = re.sub(pattern, HIDDEN, text)
    return _ADDRESS.sub(rf"\1{HIDDEN}", text)
