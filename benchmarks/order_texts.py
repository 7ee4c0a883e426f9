"""How well the item, action and failure mode of a work order are read, and how fast.

    python -m benchmarks.order_texts [DATA_FOLDER] [--misses]

A hash of each labelled text puts it in one of two halves. `--misses` prints the wrong readings of
the development half only. Leave the held-out half unread, or its score stops meaning anything.
"""

import argparse
import csv
import hashlib
import random
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scipy.stats import binomtest

from wearline.flows.vocabularies import load_lexicon
from wearline.transforms.text.orders.reader import read_order

TARGETS = {"item": 0.85, "action": 0.92, "failure mode": 0.60}
HALVES = ("development", "held-out")
_SPEED_TEXTS = 60_000
# The other labels are our own names, with spaces and a capital.
_MODES = {
    "Minor in-service problems": "minor_problem",
    "Structural deficiency": "structural",
    "Leaking": "leak",
    "Plugged / choked": "blockage",
    "Failure to start on demand": "fails_to_start",
    "Failure to stop on demand": "fails_to_stop",
    "Abnormal instrument reading": "abnormal_reading",
    "Fail to function": "fails_to_function",
    "Fail to close": "fails_to_close",
    "Fail to open": "fails_to_open",
}


@dataclass(frozen=True)
class Answer:
    field: str
    text: str
    labels: list[str]
    found: str | None
    is_right: bool

    @property
    def half(self) -> str:
        return HALVES[hashlib.sha256(f"orders:{self.text}".encode()).digest()[0] % 2]


def last_word(name: str) -> str:
    """In the singular."""
    word = re.split(r"[\s-]+", name.lower().strip())[-1]
    if word in ("teeth", "feet"):
        return word.replace("ee", "oo")
    word = re.sub(r"ies$", "y", word)
    return re.sub(r"(?<=ss|sh|ch)es$|(?<=x)es$|(?<!s)s$", "", word)


def answers(folder: Path) -> Iterator[Answer]:
    lexicon = load_lexicon(())
    for row in _rows(folder / "items.csv"):
        text, items, actions = row["text"], _listed(row["items"]), _listed(row["actions"])
        item, _, action, *_ = read_order(text, "", lexicon)
        if items:
            is_right = item is not None and last_word(item) in map(last_word, items)
            yield Answer("item", text, items, item, is_right)
        yield Answer("action", text, actions, action, action in (actions or [None, "modify"]))
    for row in _rows(folder / "failure_modes.csv"):
        mode, label = read_order(row["text"], "", lexicon).failure_mode, row["failure_mode"]
        label = _MODES.get(label) or label.lower().replace(" ", "_")
        yield Answer("failure mode", row["text"], [label], mode, mode == label)


def texts_a_second(data: Path) -> float:
    """Of CPU time, with the word lists' loading. Each text joins two real orders."""
    real = [row["OriginalShorttext"] for row in _rows(data / "excavators/excavators-cleaned.csv")]
    real += [row["text"] for row in _rows(data / "work_orders/items.csv")]
    pick, texts = random.Random(0).choice, set()
    while len(texts) < _SPEED_TEXTS:
        texts.add(f"{pick(real)} {pick(real).split()[-1]}")
    load_lexicon.cache_clear()
    started = time.process_time()
    lexicon = load_lexicon(())
    for text in sorted(texts):
        read_order(text, "", lexicon)
    return len(texts) / (time.process_time() - started)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _listed(cell: str) -> list[str]:
    return [each.strip() for each in re.split("[;|]", cell) if each.strip()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared/data"))
    parser.add_argument("--misses", action="store_true")
    arguments = parser.parse_args()
    found = list(answers(arguments.data / "work_orders"))
    if arguments.misses:
        for each in sorted(found, key=lambda each: each.field):
            if each.half == HALVES[0] and not each.is_right:
                print(f"{each.field}: {each.text!r} is {each.labels}, read as {each.found}")
    halves = HALVES[:1] if arguments.misses else HALVES
    print("| Field | Half | Right | 95% interval | No answer | Target |\n" + "|---" * 6 + "|")
    for field, target in TARGETS.items():
        for half in halves:
            part = [each for each in found if (each.field, each.half) == (field, half)]
            right = sum(each.is_right for each in part)
            low, high = binomtest(right, len(part)).proportion_ci(method="wilson")
            print(
                f"| {field} | {half} | {right} of {len(part)}, {right / len(part):.1%} "
                f"| {low:.0%} to {high:.0%} | {sum(e.found is None for e in part)} | {target:.0%} |"
            )
    if not arguments.misses:
        print(f"\n{texts_a_second(arguments.data):,.0f} distinct texts a second (target 15,000)")


if __name__ == "__main__":
    main()
