"""The first screen: how the fleet is doing, what changed, and what to do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, change_words, subject
from wearline.transforms.report.blocks import (
    Column,
    Item,
    Items,
    Row,
    Table,
    Tile,
    Tiles,
    Tone,
    clip,
    table,
)
from wearline.transforms.report.facts import Facts

_ACTIONS_SHOWN = 5
_CHANGES_SHOWN = 3
_FAILURES_TO_JUDGE = 20
_SECTION_OF_KIND = {"pm": "plan", "return": "downtime", "mttr": "repairs", "data": "data"}


@dataclass(frozen=True)
class Action:
    action: str
    evidence: str
    link: str
    gain: str
    gain_note: str
    confidence: str
    confidence_words: str


@dataclass(frozen=True)
class Summary:
    title: str
    as_of: str
    coverage: str
    alerts: Sequence[str]
    headline: str
    tiles: Tiles
    actions: Sequence[Action]
    actions_note: str
    boxes: Sequence[Items]
    colophon: str
    all_actions: Table | None = None


def summarise(facts: Facts) -> Summary:
    now, before = facts.headline_period, None
    # Years cannot be compared where it is unclear which assets were running in them.
    if now and now["period"] == "last_12_months" and not facts.gap_share("service_dates"):
        before = facts.period("previous_12_months")
    actions = facts["actions"][:_ACTIONS_SHOWN]
    has_money = any(row["gain_money_per_year"] for row in actions)
    boxes = (_changes(facts), _attention(facts), _best_input(facts))
    return Summary(
        title=facts.settings.title,
        as_of=n.day(facts.as_of),
        coverage=_coverage(facts["coverage"][0]),
        alerts=_alerts(facts),
        headline=_headline(now, before),
        tiles=Tiles(_tiles(now, before) if now else ()),
        actions=[_action(facts, row) for row in actions],
        actions_note="Money is in the currency of your logs and registers."
        if has_money and not facts.settings.currency
        else "",
        all_actions=_all_actions(facts),
        boxes=[box for box in boxes if box.items],
        colophon=f"Made by Wearline {facts.version}, run {facts.run_id}, from the records up to "
        f"{n.day(facts.as_of)}, {facts.as_of:%H:%M}. Times are in {facts.as_of.tzinfo}.",
    )


def _coverage(row: Row) -> str:
    parts = [count_of(row["assets"], "asset"), count_of(row["events"], "logged event")]
    if row["events"] and row["first_day"]:
        parts.insert(0, f"{n.day(row['first_day'])} to {n.day(row['last_day'])}")
    return " \N{MIDDLE DOT} ".join(parts)


def _alerts(facts: Facts) -> list[str]:
    alerts = [
        f'The log "{row["source"]}" has had no record since {n.day(row["newest_at"])}, so its '
        "figures stop there."
        for row in facts["silent_sources"]
    ]
    if (recent := facts.period("last_12_months")) and not recent["is_headline"]:
        alerts.append(
            f"The last 12 months hold only {count_of(recent['outages'], 'outage')}, far fewer "
            "than before. Records may be missing, or assets retired, so the figures below cover "
            "the whole log, and forecasts may run low."
        )
    elif share := facts.gap_share("service_dates"):
        alerts.append(
            f"{n.percent(share)} of the assets seem not to have been in service throughout, so "
            "availability and MTBF may be too good, and years are not compared."
        )
    if refused := facts["load_totals"][0]["refused"]:
        alerts.append(f"{count_of(refused, 'file')} could not be read, so events may be missing.")
    return alerts


def _headline(now: Row | None, before: Row | None) -> str:
    if now is None:
        return "No running time is on record yet, so there are no fleet figures."
    first, last = n.month(now["first_month"]), n.month(now["last_month"])
    when = f"In {last}" if first == last else f"From {first} to {last}"
    failures = count_of(now["failures"], "failure") if now["failures"] else "no failure"
    if now["availability"] is None:
        return f"{when} the fleet had {failures}{_against(now, before)}."
    return (
        f"{when} the fleet was available {_at_most(now)}{n.availability(now['availability'])} of "
        f"the time and had {failures}{_against(now, before)}."
    )


def _at_most(period: Row) -> str:
    return "at most " if period["untimed_outages"] > 0.05 * period["outages"] else ""


def _against(now: Row, before: Row | None) -> str:
    """Calls a change in the failure rate only at three Poisson errors, as failures cluster."""
    if now["failures"] < 5 and not (before and before["failures"] >= _FAILURES_TO_JUDGE):
        return ", too few to show a pattern" if now["failures"] and not before else ""
    if not (before and before["mtbf_hours"] and now["mtbf_hours"]):
        return ""
    ratio = before["mtbf_hours"] / now["mtbf_hours"]
    error = math.sqrt(1 / now["failures"] + 1 / before["failures"])
    if abs(math.log(ratio)) < max(3 * error, 0.05):
        return ", with no clear change in their rate from the year before"
    if ratio >= 2:
        return f", at {n.estimate(ratio)} times the rate of the year before"
    change = "higher" if ratio > 1 else "lower"
    return f", at a rate {n.percent(abs(ratio - 1))} {change} than the year before"


def _tiles(now: Row, before: Row | None) -> list[Tile]:
    def tile(title: str, term: str, key: str, show: Callable[[float], str], why: str) -> Tile:
        if now[key] is None:
            return Tile(title, "Unknown", why, term=term)
        if before is None or before[key] is None:
            return Tile(title, show(now[key]), plain_notes[key], term=term)
        was = show(before[key])
        if was == show(now[key]):
            return Tile(title, was, "The same as the year before", term=term)
        note = f"{'Up' if now[key] > before[key] else 'Down'} from {was} the year before"
        return Tile(title, show(now[key]), note, _tone(key, now, before), term)

    untimed = "The log does not say when work ended"
    plain_notes = {
        "availability": "Planned stops included",
        "mtbf_hours": "For one asset, in operating hours",
        "mttr_hours": f"From {count_of(now['closed_repairs'], 'closed repair')}",
    }
    no_mttr = untimed if now["availability"] is None else "No repair has been closed"
    no_mtbf = "No running time on record" if now["failures"] else "No failure in this period"
    tiles = [
        tile("Availability", "availability", "availability", n.availability, untimed),
        tile("Mean time between failures", "mtbf", "mtbf_hours", n.hours, no_mtbf),
        tile("Mean time to repair", "mttr", "mttr_hours", n.logged_hours, no_mttr),
    ]
    if now["availability"] is None:
        stops = f"Among {count_of(now['outages'], 'stop')}, planned or not"
        return [Tile("Failures", n.count(now["failures"]), stops, term="failure"), tiles[1],
                tiles[0], tiles[2]]  # fmt: skip
    note = f"Besides {n.logged_hours(now['planned_hours'])} planned" if now["planned_hours"] else ""
    if now["timed_assets"] < now["assets"]:
        note = f"Of the {now['timed_assets']:,} in {now['assets']:,} assets that log downtime"
    return [
        *tiles,
        Tile("Unplanned downtime", n.logged_hours(now["unplanned_hours"]), note, term="unplanned"),
    ]


def _tone(key: str, now: Row, before: Row) -> Tone:
    """Colour only a change of a fifth or more that rests on enough failures."""
    new, old = now[key], before[key]
    if key == "availability":
        new, old = 1 - new, 1 - old
    if min(now["failures"], before["failures"]) < _FAILURES_TO_JUDGE or abs(new - old) <= old / 5:
        return ""
    return "good" if (new > old) == (key == "mtbf_hours") else "bad"


def _action(facts: Facts, row: Row) -> Action:
    money, won = row["gain_money_per_year"], row["gain_hours_per_year"]
    gains = [f"{facts.money(money)} a year"] if money else []
    if won:
        gains.append(f"{n.hours(abs(won), 2)} {'less' if won > 0 else 'more'} downtime a year")
    gain, note = [*gains, "", ""][:2]
    if not money and won and won < 0:
        gain, note = "", gain  # the price of a saving that has no figure in money
    if gains and row["kind"] != "pm":
        gain = f"Up to {gain}"  # if the change works in full
    if not gains:
        note = "Improves the analysis" if row["kind"] == "data" else "Gain not estimated"
    return Action(
        action=clip(row["action"], 200),
        evidence=clip(row["evidence"] or ""),
        link=_action_link(facts, row),
        gain=gain,
        gain_note=note,
        confidence=row["confidence"] or "",
        confidence_words=f"{row['confidence'].capitalize()} confidence"
        if row["confidence"]
        else "",
    )


def _all_actions(facts: Facts) -> Table | None:
    columns = [
        Column("rank", "Rank", n.count),
        Column("action", "Action", link=lambda row: _action_link(facts, row), prose=True),
        Column("gain_money_per_year", facts.money.heading("Worth a year"), n.estimate),
        Column("gain_hours_per_year", "Won (h a year)", n.estimate, "return"),
        Column("confidence", "Confidence", capital, "confidence"),
        Column("evidence", "Why", prose=True),
    ]
    rows = facts["actions"] if len(facts["actions"]) > _ACTIONS_SHOWN else []
    return table("actions", f"The longer list: {len(rows)} actions", rows, columns, folded=True)


def _action_link(facts: Facts, row: Row) -> str:
    panel = facts.panel_of(row) if row["kind"] in ("pm", "component") else ""
    return panel or _SECTION_OF_KIND.get(row["kind"], "worst")


def _changes(facts: Facts) -> Items:
    title = "Since the last run"
    if not facts["coverage"][0]["earlier_runs"]:
        return Items(title, [Item("", "This is the first run. Later ones say here what moved.")])
    new, changes = facts["new_rows"][0], facts["changes"]
    news = "No new records."
    if new["rows_loaded"]:
        news = f"{count_of(new['rows_loaded'], 'new or updated record')}."
    if not changes:
        return Items(title, [Item("", f"{news} No recommendation changed.")])
    moved = Item(f"{count_of(changes[0]['total_rows'], 'change')} to the plan.", news, "changes")
    shown = [
        Item(
            "",
            f"{clip(subject(row['asset_type'], row['component']), 60)}: from "
            f"{change_words(row['old_value'])} to {change_words(row['new_value'])}.",
        )
        for row in changes[:_CHANGES_SHOWN]
    ]
    return Items(title, [moved, *shown])


def _attention(facts: Facts) -> Items:
    items = []
    if facts["schedule"] and (due := facts["schedule"][0])["overdue"]:
        mandated = (
            f", {due['overdue_mandated']:,} of them mandated" if due["overdue_mandated"] else ""
        )
        items.append(
            Item(
                f"{count_of(due['overdue'], 'PM task')} overdue",
                f"by this plan{mandated}",
                "schedule",
            )
        )
    if facts["open_outages"] and (still := facts["open_outages"][0])["believed"]:
        longest = f"{clip(still['asset_id'], 40)} since {n.day(still['since'])}"
        title = f"{count_of(still['believed'], 'outage')} still open:"
        items.append(Item(title, longest if still["believed"] == 1 else f"the oldest is {longest}",
                          "open-outages"))  # fmt: skip
    if set_aside := facts["load_totals"][0]["rows_quarantined"]:
        items.append(Item(f"{count_of(set_aside, 'log row')} set aside", "", "quarantine"))
    return Items("Needs attention", items)


def _best_input(facts: Facts) -> Items:
    among_actions = any(row["kind"] == "data" for row in facts["actions"][:_ACTIONS_SHOWN])
    gaps = [] if among_actions else facts["gaps"][:1]
    return Items("Most useful missing input", [Item(g["advice"], "", "data") for g in gaps])
