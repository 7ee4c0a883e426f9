"""How far a few corrections bring the excavator log to the systems that its authors assigned.

    python -m benchmarks.corrections [DATA_FOLDER]

Each trial is a real run on the raw log, with no other register. A correction names a text by its
description and gives the authors' first system. A row agrees if it ends in any of their systems.
"""

import csv
import random
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.keyword_agreement import systems_of
from tests.plant import Plant
from tests.shared_logs import set_up

CORRECTIONS = 100
ROUNDS = 4
SEEDS = range(5)
TARGET = 0.88
# The authors have no system for these.
UNRELATED = ("cab", "lighting", "communications", "air conditioning", "safety equipment")

Labels = Mapping[str, Sequence[str]]


def plain(text: str) -> str:
    return " ".join(text.lower().split())


def labelled_rows(data: Path) -> list[tuple[str, list[str]]]:
    with (data / "excavators/excavators-cleaned.csv").open(encoding="utf-8", newline="") as file:
        rows = [(plain(r["OriginalShorttext"]), systems_of(r)) for r in csv.DictReader(file)]
    return [(text, systems) for text, systems in rows if systems]


def correct(plant: Plant, field: str, texts: Sequence[str], labels: Labels) -> None:
    path = plant.write("registers/corrections.csv", "")
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("description", field), *((t, labels[t][0]) for t in texts)])
    plant.run(until="classify_outages")


def listed_texts(plant: Plant, field: str, labels: Labels, rounds: int) -> list[str]:
    """Those that a user would correct who follows `texts_to_correct`, running between rounds."""
    chosen: list[str] = []
    for _ in range(rounds):
        correct(plant, field, chosen, labels)
        listed = plant.query("select description from texts_to_correct order by rank").description
        known = dict.fromkeys(text for text in map(plain, listed.dropna()) if text in labels)
        chosen += list(known)[: CORRECTIONS // rounds]
    return chosen


def agreement(
    plant: Plant, field: str, texts: Sequence[str], rows: list[tuple[str, list[str]]]
) -> tuple[float, float, float, float]:
    """Of all rows, of the rows whose text was not corrected, and of the cost. Last comes the
    price: the share of the rows in `UNRELATED` systems that followed a correction too."""
    labels = dict(rows)
    correct(plant, field, texts, labels)
    events = plant.query(f"""
        select description, events.{field} as found, cost, read_system from events
        inner join (select event_key, reading_key from int_events_named) as named using (event_key)
        inner join int_wordings_read as readings on readings.reading_key = named.reading_key
    """)
    events["text"] = events.description.fillna("").map(plain)
    found = dict(zip(events.text, events.found, strict=True))
    scored = [(text, found[text] in systems) for text, systems in rows if text in found]
    others = [agrees for text, agrees in scored if text not in texts]
    cost = events[events.text.isin(labels)].groupby("text").cost.sum().clip(lower=0)
    right = [found[text] in labels[text] for text in cost.index]
    unrelated = events[events.read_system.isin(UNRELATED) & ~events.text.isin(labels)]
    return (
        sum(agrees for _, agrees in scored) / len(scored),
        sum(others) / len(others),
        cost[right].sum() / cost.sum(),
        unrelated.found.isin({labels[text][0] for text in texts}).mean(),
    )


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[2] / "shared" / "data"
    rows = labelled_rows(data)
    labels = dict(rows)
    print(f"{CORRECTIONS} corrections, {len(rows):,} labelled rows. Target: {TARGET:.0%}.\n")
    print("| Field | Texts corrected | Rows | Rows not corrected | Cost | Unrelated moved |")
    print("|---" * 6 + "|")
    with TemporaryDirectory() as folder:
        plant = Plant(Path(folder))
        set_up("excavators", plant.root, data)
        shutil.rmtree(plant.project.registers)
        settings = (plant.root / "wearline.toml").read_text(encoding="utf-8")
        # The authors left many texts with no system, and those are passed over.
        plant.write("wearline.toml", f"{settings}[text]\nreview_rows = {10 * CORRECTIONS}\n")
        for field in ("component_system", "component"):
            trials = {
                "from the list, at once": [listed_texts(plant, field, labels, 1)],
                f"from the list, in {ROUNDS} rounds": [listed_texts(plant, field, labels, ROUNDS)],
                f"at random, mean of {len(SEEDS)}": [_at_random(rows, seed) for seed in SEEDS],
            }
            for name, choices in trials.items():
                scores = [agreement(plant, field, texts, rows) for texts in choices]
                means = (f"{sum(each) / len(each):.1%}" for each in zip(*scores, strict=True))
                print(f"| `{field}` | {name} | {' | '.join(means)} |", flush=True)
        plant.close()


def _at_random(rows: list[tuple[str, list[str]]], seed: int) -> list[str]:
    texts = random.Random(seed).sample([text for text, _ in rows], len(rows))
    return list(dict.fromkeys(texts))[:CORRECTIONS]


if __name__ == "__main__":
    main()
