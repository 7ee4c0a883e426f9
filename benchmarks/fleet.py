"""A synthetic fleet with Weibull renewals and varied text. A type has 20 assets and 20 parts."""

from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from wearline.dbt_like_sql.quoting import literal

ASSET_TYPES, ASSETS_A_TYPE = 250, 20
COMPONENTS = [
    "bearing",
    "seal",
    "impeller",
    "motor",
    "coupling",
    "gearbox",
    "belt",
    "pulley",
    "valve",
    "actuator",
    "filter",
    "hose",
    "contactor",
    "fan",
    "heater",
    "cylinder",
    "brake",
    "chain",
    "nozzle",
    "control board",
]
YEARS = 10
_REPORTS = [
    "{c} noisy, {n} dB on round",
    "operator reports {c} leaking at bay {n}",
    "high temp alarm on {c}, {n} C",
    "tripped on {c} fault code {n}",
    "vibration alarm {c} {n} mm/s",
    "{c} seized after {n} min",
    "low pressure warning near {c}, tag {n}",
    "{c} found cracked during shift {n}",
    "stopped, smell of burning from {c}, call {n}",
    "HMI shows {c} error E{n}",
    "{c} will not start, attempt {n}",
    "intermittent knocking from {c}, log {n}",
]
_ACTIONS = [
    "replaced {c}, ops chk good",
    "R&R {c} per job card {n}",
    "reset did not help, changed {c}",
    "c/o {c} and test ran {n} min",
    "rebuilt {c}, returned to service",
    "new {c} fitted, part {n}",
    "welded and realigned {c}",
    "{c} swapped with spare {n}, no further defects",
    "repaired {c} wiring and mount",
    "replaced faulty sensor on {c}",
    "reset and restarted, ran ok",
    "checked {c}, NFF",
]
_ENDINGS = [
    "",
    "; area cleaned",
    "; permit {n} closed",
    "; waited for stores",
    "; night shift informed",
    "; spare reordered",
    "; monitor next week",
    "; lockout removed",
]


def write_fleet(folder: Path, events: int, asset_types: int = ASSET_TYPES, seed: int = 0) -> Path:
    """Writes the settings, the registers and the log. Returns the log's path."""
    rows = _events(np.random.default_rng(seed), events, asset_types)
    for name in ("inbox", "registers"):
        (folder / name).mkdir(parents=True)
    (folder / "wearline.toml").write_text("observed_from = 2015-01-01\n", encoding="utf-8")
    log = folder / "inbox" / "fleet.csv"
    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        connection.register("drawn", rows)
        connection.execute(
            """
            create view log as
            with parts as (
                select *, $c[component + 1] as name, to_timestamp(1420070400 + second) as start
                from drawn
            )
            select
                'WO' || number as event_id,
                printf('A%04d', asset) as asset_id,
                name as component,
                strftime(start at time zone 'UTC', '%Y-%m-%d %H:%M:%S') as started_at,
                strftime((start + to_seconds(lasts)) at time zone 'UTC', '%Y-%m-%d %H:%M:%S')
                    as ended_at,
                if(is_pm, 'preventive', 'corrective') as kind,
                if(is_pm, 'scheduled change of ' || name, replace(replace(
                    $reports[1 + luck % 12], '{c}', name), '{n}', (luck // 12 % 97)::varchar
                )) as description,
                replace(replace(
                    $actions[if(is_reset, 11 + luck // 1164 % 2,
                        1 + luck // 1164 % if(is_pm, 2, 10))]
                        || $endings[1 + luck // 13968 % 8],
                    '{c}', name), '{n}', (luck // 111744 % 900)::varchar) as resolution,
                round(if(is_pm, 200, 900) * (0.5 + luck % 1000 / 1000), 2) as cost
            from parts
            """.replace("$c[", f"{COMPONENTS}[")
            .replace("$reports", str(_REPORTS))
            .replace("$actions", str(_ACTIONS))
            .replace("$endings", str(_ENDINGS))
        )
        connection.execute(f"copy log to {literal(log)}")
    _write_registers(folder / "registers", asset_types)
    return log


def _events(rng: np.random.Generator, count: int, asset_types: int) -> pa.Table:
    """In time order. One in eight is a stop that renews nothing; the rest are renewals."""
    units = asset_types * ASSETS_A_TYPE * len(COMPONENTS)
    resets = count // 8
    unit, share_of_time, is_pm = _renewals(rng, units, count - resets)
    unit = np.append(unit, rng.integers(0, units, resets))
    share_of_time = np.append(share_of_time, rng.random(resets))
    order = np.argsort(share_of_time)
    asset, component = np.divmod(unit[order], len(COMPONENTS))
    # Repairs shrink as events multiply, so that availability stays near 99%.
    typical_seconds = 3 * 3600 * min(1, 1e6 / count)
    return pa.table(
        {
            "number": np.arange(count),
            "asset": asset,
            "component": component,
            "second": (share_of_time[order] * YEARS * 8760 * 3600).astype(np.int64),
            "lasts": (60 + typical_seconds * rng.lognormal(0, 0.7, count)).astype(np.int64),
            "is_pm": np.append(is_pm, np.zeros(resets, bool))[order],
            "is_reset": order >= count - resets,
            "luck": rng.integers(0, 2**40, count),
        }
    )


def _renewals(rng: np.random.Generator, units: int, count: int) -> tuple[np.ndarray, ...]:
    """The fleet's first `count` renewals: whose, when from 0 to 1, and whether planned."""
    asset, component = np.divmod(np.arange(units), len(COMPONENTS))
    group = asset // ASSETS_A_TYPE * len(COMPONENTS) + component
    shape = rng.choice([0.8, 1.0, 1.6, 2.5, 3.5], group.max() + 1)[group]
    scale = rng.uniform(0.7, 1.4, group.max() + 1)[group]
    lives = scale[:, None] * rng.weibull(shape[:, None], (units, 3 * count // units + 12))
    planned = rng.exponential(9.0, lives.shape)
    times = np.minimum(lives, planned).cumsum(axis=1).ravel()
    first = np.argpartition(times, count)[:count]
    is_pm = (planned < lives).ravel()[first]
    return first // lives.shape[1], times[first] / times[first].max(), is_pm


def _write_registers(folder: Path, asset_types: int) -> None:
    assets = (
        f"A{number:04},type {number // ASSETS_A_TYPE:03},site {number % 8},2015-01-01,150"
        for number in range(asset_types * ASSETS_A_TYPE)
    )
    types = [f"type {number:03}" for number in range(asset_types)]
    tables = {
        "assets": ["asset_id,asset_type,site,in_service_at,downtime_cost_per_hour", *assets],
        "asset_types": ["asset_type,visit_cost", *(f"{name},80" for name in types)],
        "components": [
            "asset_type,component,planned_cost,failure_cost",
            *(f"{name},{component},200,1400" for name in types for component in COMPONENTS),
        ],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
