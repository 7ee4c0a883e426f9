"""A synthetic plant whose two logs behave as real ones do, one night at a time.

Pumps come as overlapping CSV exports with no time of change, so only the order of the deliveries
tells which version is right. Fans come from a SQLite database with a cursor.
"""

import csv
import random
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import astuple, dataclass, fields
from datetime import datetime, timedelta
from pathlib import Path

EXPORT_DAYS = 21
LONGEST_OUTAGE_NIGHTS = 5
# The extras that are left out change no event and no KPI, and would double the time.
SETTINGS = """\
[[source]]
name = "pumps"
files = ["*.csv", "*.csv.done"]

[[source]]
name = "fans"
database = "sqlite:///cmms.db"
query = "select * from workorder"
cursor = "changedate"

[life]
checked_groups = 0
plotted_groups = 0
regressions = 0

[forecast]
backtest_cutoffs = 0

[history]
keep_reports = 2
"""


@dataclass
class Order:
    event_id: str
    asset_id: str
    asset_type: str
    component: str
    started_at: datetime
    ended_at: datetime | None
    cost: int
    description: str


COLUMNS = [field.name for field in fields(Order)]


class SyntheticCmms:
    def __init__(self, root: Path, seed: int) -> None:
        self.root = root
        self.orders: dict[str, list[Order]] = {"pump": [], "fan": []}
        self.happened: Counter[str] = Counter()
        self._random = random.Random(seed)
        self._down_nights = {"pump": 0, "fan": 0}
        self._exports: list[Path] = []
        # The database goes on changing while the project cannot reach it.
        self._database = root / "cmms.db"
        _start_project(root)

    def pass_day(self, night: datetime, *, is_last: bool) -> None:
        """What happens in the day before `night`. On the last night both sources are up."""
        for kind, nights in self._down_nights.items():
            goes_down = not nights and self._random.random() < 0.04
            nights = self._random.randint(1, LONGEST_OUTAGE_NIGHTS) if goes_down else nights - 1
            self._down_nights[kind] = 0 if is_last else max(nights, 0)
            self.happened["nights with a source down"] += bool(self._down_nights[kind])
        self._work("pump", night, correctable_days=EXPORT_DAYS - 2 * LONGEST_OUTAGE_NIGHTS)
        self._update_database(night)
        if not self._down_nights["pump"]:
            since = night - timedelta(days=EXPORT_DAYS)
            recent = [order for order in self.orders["pump"] if order.started_at >= since]
            self._exports.append(self.root / "inbox" / f"pumps-{night:%Y%m%d}.csv")
            _write_export(self._exports[-1], recent)
            self.happened["exports"] += 1

    def tidy_inbox(self) -> None:
        """What an operator does to old exports after a good run."""
        for position, path in enumerate(self._exports[:-1]):
            if self._random.random() > 0.08:
                continue
            inbox = self.root / "inbox"
            folder = inbox if path.parent.name == "done" else inbox / "done"
            action = self._random.choice(["moved", "renamed", "copied", "removed"])
            if action == "removed":
                path.unlink()
            elif action == "copied":  # as between disks, which gives the file a new time
                (folder / path.name).write_bytes(path.read_bytes())
                path.unlink()
                self._exports[position] = folder / path.name
            else:
                renamed = path.with_name(f"{path.name.removesuffix('.done')}.done")
                target = renamed if action == "renamed" else folder / path.name
                self._exports[position] = path.rename(target)
            self.happened[f"exports {action}"] += 1
        self._exports = [path for path in self._exports if path.exists()]

    def write_clean_copy(self, root: Path) -> None:
        """A new project with the final state of every order, in one export and one table."""
        _start_project(root)
        _write_export(root / "inbox" / "pumps.csv", self.orders["pump"])
        shutil.copyfile(self._database, root / "cmms.db")

    def _work(self, kind: str, night: datetime, correctable_days: int) -> list[Order]:
        """The orders that were closed, corrected or raised."""
        orders, chance = self.orders[kind], self._random
        changed = [order for order in orders if order.ended_at is None]
        for order in changed:
            order.ended_at = order.started_at + timedelta(minutes=chance.randint(30, 900))
        since = night - timedelta(days=correctable_days)
        closed = [order for order in orders if order.ended_at and order.started_at > since]
        if closed and chance.random() < 0.6:
            order = chance.choice(closed)
            order.cost += chance.randint(1, 50)
            order.ended_at = order.started_at + timedelta(minutes=chance.randint(30, 900))
            changed.append(order)
            self.happened["corrections"] += 1
        return changed + [self._raise_order(kind, night) for _ in range(chance.randint(1, 3))]

    def _raise_order(self, kind: str, night: datetime) -> Order:
        chance = self._random
        started_at = night - timedelta(minutes=chance.randint(120, 1400))
        component = chance.choice(["seal", "bearing"])
        order = Order(
            event_id=f"{kind}-order-{len(self.orders[kind])}",
            asset_id=f"{kind}-{chance.randrange(12)}",
            asset_type=kind,
            component=component,
            started_at=started_at,
            ended_at=None if chance.random() < 0.3 else started_at + timedelta(minutes=90),
            cost=chance.randint(100, 900),
            description=f"{component} failed; replaced",
        )
        self.orders[kind].append(order)
        return order

    def _update_database(self, night: datetime) -> None:
        changed_at = night - timedelta(minutes=10)
        rows = [(order, changed_at) for order in self._work("fan", night, correctable_days=400)]
        if self._random.random() < 0.1:  # Entered on a tablet weeks ago, and sent only now.
            entered_at = night - timedelta(days=self._random.randint(5, 40))
            rows.append((self._raise_order("fan", entered_at), entered_at))
            self.happened["late rows"] += 1
        name = "unreachable.db" if self._down_nights["fan"] else "cmms.db"
        self._database = self._database.rename(self.root / name)
        _save(self._database, rows)


def _start_project(root: Path) -> None:
    (root / "inbox" / "done").mkdir(parents=True)
    (root / "wearline.toml").write_text(SETTINGS, encoding="utf-8")
    with closing(sqlite3.connect(root / "cmms.db")) as database:
        columns = ", ".join(COLUMNS[1:])
        database.execute(f"create table workorder (event_id primary key, {columns}, changedate)")


def _write_export(path: Path, orders: list[Order]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *map(astuple, orders)])


def _save(path: Path, rows: list[tuple[Order, datetime]]) -> None:
    values = [
        [str(value) if isinstance(value, datetime) else value for value in (*astuple(order), at)]
        for order, at in rows
    ]
    with closing(sqlite3.connect(path)) as database, database:
        places = ", ".join("?" * (len(COLUMNS) + 1))
        database.executemany(f"insert or replace into workorder values ({places})", values)
