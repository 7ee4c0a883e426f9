"""Writes the example plant as a project folder."""

import csv
import tomllib
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, time, timedelta
from importlib.resources import files
from pathlib import Path
from random import Random

from wearline.data.example import records
from wearline.data.example.history import HOUR, Record, Stop, simulate_asset
from wearline.data.example.registers import register_rows
from wearline.data.example.truth import TrueLife, Truth
from wearline.schemas.terms import REPAIR_MODES

DEFAULT_SEED = 2
EXPORT_OVERLAP = timedelta(days=31)


def write_example(folder: Path, seed: int = DEFAULT_SEED) -> Truth:
    """Write `wearline.toml`, `inbox/` and `registers/` of a synthetic plant into `folder`.

    One seed always gives the same bytes. Files of the same names are overwritten.
    """
    plant, phrases = tomllib.loads(_text("plant.toml")), tomllib.loads(_text("phrases.toml"))
    stops = _simulate(plant, seed)
    random = Random(f"{seed} records")
    orders, alarms = _log_rows(stops, plant, phrases, random)

    cut = plant["first_export"]
    first = [records.as_exported(row, cut) for row in orders if row["started_at"] < cut]
    second = [row for row in orders if row["started_at"] >= cut - EXPORT_OVERLAP]
    repeats = sum(
        row["started_at"] < cut and row == records.as_exported(row, cut) for row in second
    )
    bad, cancelled = records.spoiled_rows(second, random)
    for number, row in enumerate(bad + cancelled):
        row["event_id"] = f"WO-{90001 + number}"
    inbox = folder / "inbox"
    _write_csv(inbox / "work-orders-2024.csv", first, records.WORK_ORDER_COLUMNS)
    _write_csv(inbox / "work-orders-2025.csv", second + bad + cancelled, records.WORK_ORDER_COLUMNS)
    _write_csv(inbox / "alarms.csv", alarms, records.ALARM_COLUMNS)
    for name, rows in register_rows(plant, orders).items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        _write_csv(folder / "registers" / f"{name}.csv", rows, columns)
    (folder / "wearline.toml").write_text(_text("settings.toml"), encoding="utf-8", newline="\n")

    closed_hours = sum((stop.ended_at - stop.started_at) / HOUR for stop in stops)
    return Truth(
        lives=_true_lives(plant, stops),
        modes={row["event_id"]: row["cause"] for row in orders if row["kind"] == "Breakdown"},
        events=len(orders) + len(alarms),
        duplicate_rows=repeats,
        bad_rows=len(bad),
        cancelled_rows=len(cancelled),
        outages=len(stops) + 1,
        downtime_hours=closed_hours + plant["open_outage"]["hours"],
        open_asset_id=plant["open_outage"]["asset_id"],
        as_of=plant["log_ends"].replace(tzinfo=UTC),
    )


def _text(name: str) -> str:
    return files("wearline.data.example").joinpath(name).read_text(encoding="utf-8")


def _opened_at(plant: Record) -> datetime:
    return plant["log_ends"] - plant["open_outage"]["hours"] * HOUR


def _simulate(plant: Record, seed: int) -> list[Stop]:
    """Every closed stop inside the log's window, in order."""
    stops: list[Stop] = []
    for asset_type, spec in plant["types"].items():
        for asset in spec["assets"]:
            until = plant["log_ends"]
            if "retired_at" in asset:
                until = datetime.combine(asset["retired_at"], time())
            if asset["asset_id"] == plant["open_outage"]["asset_id"]:
                until = _opened_at(plant) - HOUR
            # A stream for each asset, so that editing one leaves the others' histories alone.
            random = Random(f"{seed} {asset['asset_id']}")
            stops += simulate_asset(asset_type, spec, asset, until, random)
    logged = [stop for stop in stops if stop.started_at >= plant["log_starts"]]
    return sorted(logged, key=lambda stop: (stop.started_at, stop.asset_id))


def _log_rows(
    stops: list[Stop], plant: Record, phrases: Record, random: Random
) -> tuple[list[Record], list[Record]]:
    orders, alarms = [], []
    for stop in stops:
        spec = plant["types"][stop.asset_type]
        if order := records.work_order_row(stop, spec, phrases, random):
            orders.append(order)
        if alarm := records.alarm_row(stop, spec, phrases):
            alarms.append(alarm)
    still_open = {"kind": "Breakdown", "started_at": _opened_at(plant), "ended_at": None}
    orders.append(plant["open_outage"] | still_open | {"cause": "manual_repair"})
    last_look = {"started_at": plant["log_ends"] - HOUR, "ended_at": plant["log_ends"]}
    follow_up = {"asset_id": plant["open_outage"]["asset_id"], "kind": "Inspection"} | last_look
    orders.append(follow_up | plant["open_outage"]["follow_up"])
    orders.sort(key=lambda row: row["started_at"])
    for prefix, rows in (("WO", orders), ("AL", alarms)):
        for number, row in enumerate(rows):
            row["event_id"] = f"{prefix}-{10001 + number}"
    return orders, alarms


def _true_lives(plant: Record, stops: list[Stop]) -> dict[tuple[str, str], TrueLife]:
    failures = Counter((s.asset_type, s.component) for s in stops if s.cause in REPAIR_MODES)
    still_open = plant["open_outage"]
    open_type = next(s.asset_type for s in stops if s.asset_id == still_open["asset_id"])
    failures[open_type, still_open["component"]] += 1
    return {
        (asset_type, name): TrueLife(
            shape=truth["shape"],
            scale_hours=truth["scale_hours"],
            repair=component["register"].get("repair", "replace"),
            improvement_factor=truth.get("improvement_factor", 1.0),
            life_factors=truth.get("life_factors", {}),
            failures=failures[asset_type, name],
        )
        for asset_type, spec in plant["types"].items()
        for name, component in spec["components"].items()
        if (truth := component.get("truth"))
    }


def _write_csv(path: Path, rows: Iterable[Record], columns: Sequence[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def _cell(value: object) -> object:
    return value.isoformat(" ", "minutes") if isinstance(value, datetime) else value
