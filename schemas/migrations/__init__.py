"""The store's format. The files `NNN_*.sql` together take a store from version NNN - 1 to NNN.

A released format's files are never edited or added to: a change of format is a new number.
"""

from itertools import groupby
from pathlib import Path


def migrations() -> list[str]:
    """A script for each format, in order. Their count is the current format version."""
    paths = sorted(Path(__file__).parent.glob("[0-9][0-9][0-9]_*.sql"))
    return [
        "\n".join(path.read_text(encoding="utf-8") for path in of_format)
        for _, of_format in groupby(paths, key=lambda path: path.name[:3])
    ]
