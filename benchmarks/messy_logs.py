"""Logs of synthetic plants that each have one ordinary flaw."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from benchmarks.plants import (
    START,
    WINDOW_HOURS,
    Plant,
    TrueLife,
    clean_log,
    failure_hours,
    log_rows,
)
from wearline.transforms.numerics.arrays import Flags, Floats

Random = np.random.Generator
RANDOM_LIFE = TrueLife(shape=1)
HIDDEN_PM_HOURS = 3000
CALENDARS = pd.DataFrame(
    [
        {"calendar": "summer", "from_date": "04-01", "to_date": "09-30"},
        {"calendar": "two shifts", "days": "Mon-Fri", "from_time": "06:00", "to_time": "22:00"},
    ]
)
_HALF = WINDOW_HOURS / 2
_QUARTER_HOURS = 2190
_CLOCK = pd.date_range(START, periods=WINDOW_HOURS, freq="h")
_SUMMER = np.asarray((_CLOCK.month >= 4) & (_CLOCK.month <= 9))
_SHIFTS = np.asarray((_CLOCK.weekday < 5) & (_CLOCK.hour >= 6) & (_CLOCK.hour < 22))


@dataclass(frozen=True)
class Flaw:
    log: Callable[[Plant, Random], pd.DataFrame]
    life: TrueLife = field(default_factory=TrueLife)
    assets: int = 10
    registered: bool = True
    """The assets register lists the assets, with no dates."""
    calendar: str | None = None
    current_interval_hours: float | None = None


def _failures(plant: Plant, random: Random) -> list[Floats]:
    return [failure_hours(plant.life, random) for _ in plant.asset_ids]


def _grew(plant: Plant, random: Random) -> pd.DataFrame:
    hours = _failures(plant, random)
    for number in range(plant.assets // 2):
        new = _HALF + failure_hours(plant.life, random, new=True)
        hours[number] = new[new < WINDOW_HOURS]
    return log_rows(plant, hours)


def _shrank(plant: Plant, random: Random) -> pd.DataFrame:
    hours, leaving = _failures(plant, random), plant.assets // 2
    return log_rows(plant, [*(each[each < _HALF] for each in hours[:leaving]), *hours[leaving:]])


def _repeats(plant: Plant, random: Random) -> pd.DataFrame:
    hours = _failures(plant, random)
    again = [each[random.random(len(each)) < 0.3] for each in hours]
    again = [each + random.uniform(24, 72, len(each)) for each in again]
    return pd.concat([log_rows(plant, hours), log_rows(plant, again)])


def _changed_at(plant: Plant, random: Random, age_hours: float) -> tuple[list[Floats], ...]:
    """The failures and the planned changes of each asset."""
    failures, changes = [], []
    for _ in plant.asset_ids:
        lives = plant.life.draw(random, 200)
        hours = np.minimum(lives, age_hours).cumsum() - (20 + random.random()) * age_hours
        seen = (hours > 0) & (hours < WINDOW_HOURS)
        failures.append(hours[seen & (lives < age_hours)])
        changes.append(hours[seen & (lives >= age_hours)])
    return failures, changes


def _pm_in_text(plant: Plant, random: Random) -> pd.DataFrame:
    failures, changes = _changed_at(plant, random, 3500)
    planned = log_rows(plant, changes, description="planned seal replacement")
    return pd.concat([log_rows(plant, failures), planned]).drop(columns="kind")


def _hidden_pm(plant: Plant, random: Random) -> pd.DataFrame:
    return log_rows(plant, _changed_at(plant, random, HIDDEN_PM_HOURS)[0])


def _running_only(runs: Flags) -> Callable[[Plant, Random], pd.DataFrame]:
    """`runs` has a flag for each hour of the window."""
    running = np.flatnonzero(runs)

    def log(plant: Plant, random: Random) -> pd.DataFrame:
        worked = [each[each < len(running)] for each in _failures(plant, random)]
        return log_rows(plant, [running[each.astype(int)] + each % 1 for each in worked])

    return log


def _found_at(plant: Plant, random: Random, rounds: Floats) -> Floats:
    """A failed part stays in place until one of these inspections."""
    found, hour = [], 0.0
    while (next_round := np.searchsorted(rounds, hour + plant.life.draw(random, 1)[0])) < len(
        rounds
    ):
        found.append(hour := rounds[next_round])
    return np.array(found)


def _inspected(plant: Plant, random: Random) -> pd.DataFrame:
    rounds = np.arange(_QUARTER_HOURS, WINDOW_HOURS, _QUARTER_HOURS, dtype=float)
    return log_rows(plant, [_found_at(plant, random, rounds) for _ in plant.asset_ids])


def _inspected_roughly(plant: Plant, random: Random) -> pd.DataFrame:
    """Each round is up to two weeks early or late, and takes a few days."""
    due = np.arange(_QUARTER_HOURS, WINDOW_HOURS - 500, _QUARTER_HOURS)
    rounds = due + random.uniform(-336, 336, len(due))
    visits = [rounds + random.uniform(0, 72, len(due)) for _ in plant.asset_ids]
    return log_rows(plant, [_found_at(plant, random, each) for each in visits])


def _inspected_in_turn(plant: Plant, random: Random) -> pd.DataFrame:
    """Each asset has its own dates, kept to within a week."""
    due = np.arange(200, WINDOW_HOURS - 2400, _QUARTER_HOURS)
    visits = [
        due + random.uniform(0, _QUARTER_HOURS) + random.uniform(-168, 168, len(due))
        for _ in plant.asset_ids
    ]
    return log_rows(plant, [_found_at(plant, random, each) for each in visits])


def _inspections_logged(plant: Plant, random: Random) -> pd.DataFrame:
    visits = [random.uniform(1000, 3400, 40).cumsum() for _ in plant.asset_ids]
    visits = [each[each < WINDOW_HOURS] for each in visits]
    found = log_rows(plant, [_found_at(plant, random, each) for each in visits])
    return pd.concat([found, log_rows(plant, visits, kind="inspection", description="inspection")])


def _dates_only(plant: Plant, random: Random) -> pd.DataFrame:
    log = clean_log(plant, random).drop(columns="ended_at")
    return log.assign(started_at=log.started_at.str[:10])


def _left_and_right(plant: Plant, random: Random) -> pd.DataFrame:
    return pd.concat(
        log_rows(plant, _failures(plant, random), description=f"{side} seal failed, replaced")
        for side in ("left", "right")
    )


def _lost_year(plant: Plant, random: Random) -> pd.DataFrame:
    log = clean_log(plant, random)
    return log[~log.started_at.str.startswith("2022")]


def _logged_twice(plant: Plant, random: Random) -> pd.DataFrame:
    hours = _failures(plant, random)
    again = [each[random.random(len(each)) < 0.2] for each in hours]
    again = [each + random.uniform(0.1, 8, len(each)) for each in again]
    return pd.concat([log_rows(plant, hours), log_rows(plant, again, description="seal leak")])


def _turned_over(plant: Plant, random: Random) -> pd.DataFrame:
    """Each asset serves for half of the window, from a date of its own."""
    arrivals = random.uniform(0, _HALF, plant.assets)
    served = [failure_hours(plant.life, random, new=True) for _ in arrivals]
    return log_rows(
        plant, [at + own[own < _HALF] for at, own in zip(arrivals, served, strict=True)]
    )


def _shorter_lived(times: Sequence[float]) -> Callable[[Plant, Random], pd.DataFrame]:
    """The first assets fail this many times as often as the rest."""

    def log(plant: Plant, random: Random) -> pd.DataFrame:
        lives = [replace(plant.life, scale_hours=plant.life.scale_hours / each) for each in times]
        bad = [failure_hours(life, random) for life in lives]
        return log_rows(plant, [*bad, *_failures(plant, random)[len(bad) :]])

    return log


def _all_at_once(plant: Plant, random: Random) -> pd.DataFrame:
    """Greasing, follow-up orders, a bad actor, and three assets that leave half way."""
    short = replace(plant.life, scale_hours=plant.life.scale_hours / 8)
    hours = [failure_hours(short, random), *_failures(plant, random)[1:]]
    ends = np.where(np.arange(plant.assets) < plant.assets - 3, WINDOW_HOURS, _HALF)
    hours = [each[each < end] for each, end in zip(hours, ends, strict=True)]
    again = [each[random.random(len(each)) < 0.3] for each in hours]
    again = [each + random.uniform(24, 72, len(each)) for each in again]
    rounds = [np.arange(random.uniform(0, 500), end, 500) for end in ends]
    greased = log_rows(plant, rounds, kind="preventive", description="greased seal")
    return pd.concat([log_rows(plant, hours), log_rows(plant, again), greased])


def _routine(description: str) -> Callable[[Plant, Random], pd.DataFrame]:
    """Work every 500 hours that renews nothing."""

    def log(plant: Plant, random: Random) -> pd.DataFrame:
        rounds = [np.arange(random.uniform(0, 500), WINDOW_HOURS, 500) for _ in plant.asset_ids]
        routine = log_rows(plant, rounds, kind="preventive", description=description)
        return pd.concat([clean_log(plant, random), routine])

    return log


def _hidden_pm_by_calendar(plant: Plant, random: Random) -> pd.DataFrame:
    """The part is changed on fixed dates, however lately it has failed."""
    failures = []
    for _ in plant.asset_ids:
        changes = np.arange(-random.uniform(0, HIDDEN_PM_HOURS), WINDOW_HOURS, HIDDEN_PM_HOURS)
        ages = plant.life.draw(random, 4 * len(changes)).reshape(-1, 4).cumsum(axis=1)
        hours = (changes[:, None] + ages)[ages < HIDDEN_PM_HOURS]
        failures.append(hours[(hours > 0) & (hours < WINDOW_HOURS)])
    return log_rows(plant, failures)


def _logged_pm(plant: Plant, random: Random) -> pd.DataFrame:
    failures, changes = _changed_at(plant, random, HIDDEN_PM_HOURS)
    planned = log_rows(plant, changes, kind="preventive", description="replaced seal")
    return pd.concat([log_rows(plant, failures), planned])


def _some_unlogged(plant: Plant, random: Random) -> pd.DataFrame:
    log = clean_log(plant, random)
    return log[random.random(len(log)) > 0.1]


FLAWS = {
    "no flaw": Flaw(clean_log),
    "greasing": Flaw(_routine("greased seal")),
    "grew": Flaw(_grew),
    "grew, no register": Flaw(_grew, registered=False),
    "shrank": Flaw(_shrank),
    "shrank, no register": Flaw(_shrank, registered=False),
    "bad actor": Flaw(_shorter_lived([8])),
    "repeats": Flaw(_repeats),
    "PM in text": Flaw(_pm_in_text, RANDOM_LIFE),
    "seasonal": Flaw(_running_only(_SUMMER), calendar="summer"),
    "seasonal, no calendar": Flaw(_running_only(_SUMMER)),
    "inspected": Flaw(_inspected, RANDOM_LIFE),
    "early failures": Flaw(clean_log, TrueLife(early_share=0.2)),
    "lognormal": Flaw(clean_log, TrueLife(log_sigma=0.8)),
    "hidden PM": Flaw(_hidden_pm, current_interval_hours=HIDDEN_PM_HOURS),
    "inspected roughly": Flaw(_inspected_roughly, RANDOM_LIFE),
    "inspected in turn": Flaw(_inspected_in_turn, RANDOM_LIFE),
    "inspections logged": Flaw(_inspections_logged, RANDOM_LIFE),
    "inspected, wears out": Flaw(_inspected),
    "short lives, dates only": Flaw(_dates_only, TrueLife(shape=1, scale_hours=72), assets=1),
    "short lives that wear out, dates only": Flaw(_dates_only, TrueLife(scale_hours=72), assets=1),
    "left and right": Flaw(_left_and_right),
    "two shifts": Flaw(_running_only(_SHIFTS), calendar="two shifts"),
    "shut for a year": Flaw(_running_only(np.asarray(_CLOCK.year != 2022))),
    "a year's export lost": Flaw(_lost_year),
    "logged twice": Flaw(_logged_twice),
    "assets come and go": Flaw(_turned_over, assets=20, registered=False),
    "two bad actors": Flaw(_shorter_lived([8, 4])),
    "mild bad actor": Flaw(_shorter_lived([2.5])),
    "four flaws at once": Flaw(_all_at_once),
    "PM with no text": Flaw(_routine("")),
    "PM with vague text": Flaw(_routine("3 weekly PM")),
    "hidden PM by calendar": Flaw(_hidden_pm_by_calendar, current_interval_hours=HIDDEN_PM_HOURS),
    "logged PM": Flaw(_logged_pm, current_interval_hours=HIDDEN_PM_HOURS),
    "a tenth not logged": Flaw(_some_unlogged),
}
