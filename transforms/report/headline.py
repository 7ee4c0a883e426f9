"""The first sentence of the report, and the figures under it."""

import math
from collections.abc import Callable, Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital
from wearline.transforms.report.blocks import Tile, Tone
from wearline.transforms.report.fleet import Period
from wearline.transforms.report.sections.work import Work, share_of

UNKNOWN_FIGURE = "Unknown"
_FAILURES_TO_JUDGE = 20


def headline(now: Period | None, before: Period | None, min_failures: int) -> str:
    if now is None:
        return "No running time is on record yet, so there are no figures."
    when = capital(n.months(now.first_month, now.last_month))
    failures = count_of(now.failures, "failure") if now.failures else "no failure"
    if now.availability is None:
        return f"{when} the assets had {failures}{_against(now, before, min_failures)}."
    return (
        f"{when} the assets were available {_at_most(now)}{n.availability(now.availability)} of "
        f"the time and had {failures}{_against(now, before, min_failures)}."
    )


def _at_most(period: Period) -> str:
    return "at most " if period.untimed_outages > 0.05 * period.outages else ""


def _against(now: Period, before: Period | None, min_failures: int) -> str:
    """Calls a change in the failure rate only at three Poisson errors, as failures cluster."""
    if now.failures < min_failures and not (before and before.failures >= _FAILURES_TO_JUDGE):
        return ", too few to show a pattern" if now.failures and not before else ""
    if not (before and before.mtbf_hours and now.mtbf_hours):
        return ""
    ratio = before.mtbf_hours / now.mtbf_hours
    error = math.sqrt(1 / now.failures + 1 / before.failures)
    if abs(math.log(ratio)) < max(3 * error, 0.05):
        return ", with no clear change in their rate from the year before"
    if ratio >= 2:
        return f", at {n.estimate(ratio)} times the rate of the year before"
    change = "higher" if ratio > 1 else "lower"
    return f", at a rate {n.percent(abs(ratio - 1))} {change} than the year before"


def tiles(now: Period, before: Period | None) -> list[Tile]:
    def tile(title: str, term: str, key: str, show: Callable[[float], str], why: str) -> Tile:
        new, old = getattr(now, key), getattr(before, key, None)
        if new is None:
            return Tile(title, UNKNOWN_FIGURE, why, term=term, column=key)
        if before is None or old is None:
            return Tile(title, show(new), plain_notes[key], term=term, column=key)
        if show(old) == show(new):
            return Tile(title, show(new), "The same as the year before", term=term, column=key)
        note = f"{'Up' if new > old else 'Down'} from {show(old)} the year before"
        return Tile(title, show(new), note, _tone(key, now, before), term, key)

    untimed = "The log does not say when work ended"
    plain_notes = {
        "availability": "Planned stops included",
        "mtbf_hours": "For one asset, in operating hours",
        "mttr_hours": f"From {count_of(now.closed_repairs, 'closed repair')}",
    }
    no_mttr = "No repair has been closed"
    no_mtbf = "No running time on record" if now.failures else "No failure in this period"
    made = [
        tile("Availability", "availability", "availability", n.availability, untimed),
        tile("Mean time between failures", "mtbf", "mtbf_hours", n.hours, no_mtbf),
        tile("Mean time to repair", "mttr", "mttr_hours", n.logged_hours, no_mttr),
    ]
    if now.availability is None:
        stops = f"Among {count_of(now.outages, 'stop')}, planned or not"
        failures = Tile("Failures", n.count(now.failures), stops, term="failure", column="failures")
        return [failures, made[1], made[0]]
    note = f"Planned: {n.logged_hours(now.planned_hours)}" if now.planned_hours else ""
    if now.timed_assets < now.assets:
        note = f"From the {count_of(now.timed_assets, 'asset')} with downtime in the log"
    down = n.logged_hours(now.unplanned_hours)
    return [*made, Tile("Unplanned downtime", down, note, "", "unplanned", "unplanned_hours")]


def work_tiles(rows: Sequence[Work], money: n.Money) -> list[Tile]:
    """`rows` are those of the headline's period."""
    made = []
    if cost := sum(row.cost or 0 for row in rows if row.work == "reactive"):
        share = share_of(rows, "reactive", lambda row: row.cost)
        note = f"{n.percent(share)} of all logged cost"
        made.append(Tile("Cost of reactive work", money(cost, 3), note, "", "reactive", "cost"))
    if share := share_of(rows, "planned", lambda row: row.jobs):
        note = f"Of {count_of(sum(row.jobs for row in rows), 'job')}"
        made.append(Tile("Planned work", n.percent(share), note, term="reactive"))
    return made


def _tone(key: str, now: Period, before: Period) -> Tone:
    """Colour only a change of a fifth or more that rests on enough failures."""
    new, old = getattr(now, key), getattr(before, key)
    if key == "availability":
        new, old = 1 - new, 1 - old
    if min(now.failures, before.failures) < _FAILURES_TO_JUDGE or abs(new - old) <= old / 5:
        return ""
    return "good" if (new > old) == (key == "mtbf_hours") else "bad"
