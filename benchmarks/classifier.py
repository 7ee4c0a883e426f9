"""The text classifier's confusion matrix on labelled narratives, and its speed.

    python benchmarks/classifier.py FILE [--half development|held-out|both] [--speed TEXTS]

FILE is a CSV with the columns `text` and `mode`. A hash of each text puts it in one half. The rules
were written without sight of the held-out half, so leave its texts unread.
"""

import argparse
import csv
import hashlib
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pyarrow as pa
from scipy.stats import binomtest

import wearline
from wearline.flows.vocabularies import load_scanner
from wearline.schemas.terms import OUTAGE_MODES
from wearline.transforms.outages.classifier import read_texts

_SEED = "wearline-1:"
_REPAIRS = {"assisted_repair", "misled_repair", "manual_repair"}


def half_of(text: str) -> str:
    is_even = hashlib.sha256((_SEED + text).encode()).digest()[0] % 2 == 0
    return "development" if is_even else "held-out"


def print_scores(labels: list[str], found: list[str]) -> None:
    pairs = Counter(zip(labels, found, strict=True))
    print("| Label \\ found | " + " | ".join(OUTAGE_MODES) + " |")
    print("|---" * (len(OUTAGE_MODES) + 1) + "|")
    for label in OUTAGE_MODES:
        print(f"| {label} | " + " | ".join(str(pairs[label, mode]) for mode in OUTAGE_MODES) + " |")

    failures = _REPAIRS | {"unknown"}
    scores = {
        "Mode": sum(count for (label, mode), count in pairs.items() if label == mode),
        "Failure or not": sum(
            count for (a, b), count in pairs.items() if (a in failures) == (b in failures)
        ),
    }
    for name, right in scores.items():
        low, high = binomtest(right, len(labels)).proportion_ci(method="wilson")
        print(
            f"\n{name}: {right} of {len(labels)} right, {right / len(labels):.1%} "
            f"(95% Wilson interval {low:.1%} to {high:.1%})"
        )


def print_speed(texts: list[str], count: int) -> None:
    """Time distinct texts: each is one of `texts` with a work order number of its own."""
    chosen = np.random.default_rng(0).integers(len(texts), size=count)
    column = pa.array([f"WO{number} {texts[at]}" for number, at in enumerate(chosen)])
    started = time.process_time()
    read_texts(column, pa.nulls(count), load_scanner())
    seconds = time.process_time() - started
    print(f"\n{count:,} distinct texts, {column.nbytes / 1e6:.0f} MB: {seconds:.1f} s of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--half", choices=["development", "held-out", "both"], default="both")
    parser.add_argument("--speed", type=int, metavar="TEXTS")
    arguments = parser.parse_args()

    with arguments.file.open(encoding="utf-8", newline="") as file:
        rows = [r for r in csv.DictReader(file) if arguments.half in ("both", half_of(r["text"]))]
    texts = [row["text"] for row in rows]
    found = [result.outage_mode for result in wearline.classify_texts(texts)]
    print_scores([row["mode"] for row in rows], found)
    if arguments.speed:
        print_speed(texts, arguments.speed)


if __name__ == "__main__":
    main()
