"""Runs a pure function on each partition of the heavy work, here or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from schemas.settings.cluster import ClusterSettings

MapFunction = Callable[[Callable[[Any], Any], Iterable[Any]], list[Any]]


@contextmanager
def open_cluster(settings: ClusterSettings) -> Iterator[MapFunction]:
    """Yield `map(function, partitions)`, which returns the results in the partitions' order."""
    yield _map_here


def map_partitions(
    settings: ClusterSettings, function: Callable[[Any], Any], partitions: Iterable[Any]
) -> list[Any]:
    """Map once, on a connection of its own."""
    with open_cluster(settings) as map_function:
        return map_function(function, partitions)


def _map_here(function: Callable[[Any], Any], partitions: Iterable[Any]) -> list[Any]:
    return [function(partition) for partition in partitions]
