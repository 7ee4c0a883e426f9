"""The store's format. File `NNN_*.sql` takes a store from version NNN - 1 to NNN.

A released file is never edited: a change of format is a new file.
"""

from pathlib import Path


def migrations() -> list[str]:
    """The scripts in order. Their count is the current format version."""
    paths = sorted(Path(__file__).parent.glob("[0-9][0-9][0-9]_*.sql"))
    return [path.read_text(encoding="utf-8") for path in paths]
