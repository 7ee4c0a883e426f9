"""How often keywords find the system that the excavator data's authors assigned.

    python -m benchmarks.keyword_agreement [DATA_FOLDER]

The raw file goes through the log reader and the keyword matcher. The authors' cleaned file has the
same rows in the same order, with none, one or several systems in `MajorSystem`. A match agrees if
it is one of the row's systems.
"""

import csv
import sys
import tomllib
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow.parquet as pq

from tests.shared_logs import EXCAVATOR_KEYWORDS, SETTINGS
from wearline.schemas.settings import Settings
from wearline.transforms.logs.opening import LogParams
from wearline.transforms.logs.reading import read_log
from wearline.transforms.text.keywords import match_components


def systems_of(row: dict[str, str]) -> list[str]:
    """The authors' systems for a row of their cleaned file."""
    names = row["MajorSystem"].lower().split("_")
    names = [name + "s" * (name == "hydraulic cylinder") for name in names]
    return [name for name in names if name not in ("na", "not trans")]


def matched_and_labelled(folder: Path) -> list[tuple[str | None, set[str]]]:
    """For each loaded row, the keywords' component and the authors' systems."""
    settings = Settings(**tomllib.loads(SETTINGS["excavators"]))
    raw = folder / "excavators.csv"
    params = LogParams(raw.name, settings.source[0], "UTC", settings.intake, datetime.now(UTC))
    with TemporaryDirectory() as scratch:
        read_log(raw, Path(scratch) / "rows", params)
        rows = pq.read_table(Path(scratch) / "rows")
    with (folder / "excavators-cleaned.csv").open(encoding="utf-8", newline="") as file:
        cleaned = list(csv.DictReader(file))
    matches = match_components(rows["description"], EXCAVATOR_KEYWORDS).to_pylist()
    pairs = []
    for row, match, theirs in zip(rows.to_pylist(), matches, cleaned, strict=True):
        if row["disposition"] == "loaded":
            if f"{row['started_at']:%Y-%m-%d}" != theirs["BscStartDate"]:
                sys.exit(f"The two files part ways at row {row['row_number']}.")
            pairs.append((match, set(systems_of(theirs))))
    return pairs


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[2] / "shared" / "data"
    pairs = matched_and_labelled(data / "excavators")
    labelled = [(match, systems) for match, systems in pairs if systems]
    agree = sum(match in systems for match, systems in labelled)
    missed = sum(match is None for match, _ in labelled)
    print(f"{len(pairs)} rows, of which keywords place {sum(bool(match) for match, _ in pairs)}.")
    print(f"Of the {len(labelled)} that the authors labelled:")
    for name, rows in (
        ("agree", agree),
        ("differ", len(labelled) - agree - missed),
        ("no match", missed),
    ):
        print(f"  {name:9}{rows:6}  {rows / len(labelled):.1%}")
    sizes = Counter(system for _, systems in labelled for system in systems)
    print(f"Always answering the commonest system: {max(sizes.values()) / len(labelled):.1%}")
    print("Commonest differences (authors -> keywords):")
    differences = Counter(
        (" + ".join(sorted(systems)), match)
        for match, systems in labelled
        if match and match not in systems
    )
    for (theirs, ours), rows in differences.most_common(6):
        print(f"  {rows:4}  {theirs} -> {ours}")


if __name__ == "__main__":
    main()
