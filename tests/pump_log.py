"""A small synthetic log, with markup wherever a person can type."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np

MARKUP = "<img src=x onerror=window.ran=1>"
ODD_ASSET = f'"><b id=injected>{{{{7*7}}}}&{MARKUP}'
ODD_PART = "</script><b id=injected>o'ring & co?#"
ASSETS = [*(f"P-{number:02}" for number in range(1, 8)), ODD_ASSET]
SEAL_SHAPE, SEAL_SCALE_HOURS = 3.5, 3000
FIRST, LAST = datetime(2021, 1, 1), datetime(2024, 1, 1)
_PARTS = [
    ("seal", SEAL_SHAPE, SEAL_SCALE_HOURS, "seal leaking, replaced seal"),
    ("bearing", 1.0, 5000, "bearing noisy, replaced bearing"),
    ("brg", 1.0, 20000, "brg hot, replaced brg"),
    (ODD_PART, 1.0, 9000, f"=1+1 {MARKUP}"),
]


def pump_rows():
    """Seals wear out, and the other parts fail at random. Each pump is inspected twice a year."""
    rng, rows = np.random.default_rng(4), []
    for number, asset in enumerate(ASSETS):
        jobs = [
            (age, part, "corrective", text)
            for part, shape, scale, text in _PARTS
            for age in np.cumsum(scale * rng.weibull(shape, 30))
        ]
        jobs += [(age, "", "inspection", "routine round") for age in rng.uniform(0, 26000, 6)]
        for age, part, kind, text in jobs:
            start = FIRST + timedelta(minutes=round(age * 60))
            if start < LAST:
                rows.append(
                    {
                        "asset_id": asset,
                        "asset_type": "pump",
                        "site": "North" if number < 5 else f"South {MARKUP}",
                        "component": part,
                        "started_at": start,
                        "ended_at": start + timedelta(minutes=int(rng.integers(40, 400))),
                        "kind": kind,
                        "description": text,
                    }
                )
    return sorted(rows, key=lambda row: row["started_at"])


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()
