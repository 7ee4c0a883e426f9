"""The `[cluster]` section."""

import re

from pydantic import field_validator

from wearline.schemas.settings.base import Section

_SCHEDULER_ADDRESS = re.compile(r"((tcp|tls|ws|wss)://)?[^\s/]+:\d{1,5}")
_MOST_LOCAL_WORKERS = 256


class ClusterSettings(Section):
    """Where the heavy work runs."""

    dask: int | str | None = None
    """Runs parsing, fitting and simulation on Dask, which needs the `dask` extra: the address of a
    scheduler, such as "tcp://scheduler:8786", or the number of worker processes to start on this
    machine. Left out, everything runs in one process."""

    @field_validator("dask", mode="before")
    @classmethod
    def _workers_or_address(cls, value: object) -> object:
        is_count = type(value) is int and 1 <= value <= _MOST_LOCAL_WORKERS
        is_address = isinstance(value, str) and _SCHEDULER_ADDRESS.fullmatch(value)
        if value is None or is_count or is_address:
            return value
        raise ValueError(
            f"give a number of local workers from 1 to {_MOST_LOCAL_WORKERS}, such as 4, "
            'or the address of a scheduler, such as "tcp://scheduler:8786"'
        )
