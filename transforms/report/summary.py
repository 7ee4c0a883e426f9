"""The first screen: how the assets are doing, what changed, and what to do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.metadata import version

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, change_words, subject
from wearline.transforms.messages.logs.reading import ReadingUnconfirmed
from wearline.transforms.messages.measures import TOTALS
from wearline.transforms.messages.text import (
    AssetTypesInferred,
    ComponentsInferred,
    GroupsProposed,
    LanguageNotCovered,
)
from wearline.transforms.report.blocks import (
    Column,
    Item,
    Items,
    Table,
    Tiles,
    about,
    about_months,
    clip,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import Coverage, Gap, LatestRun, LoadTotals, Period
from wearline.transforms.report.headline import UNKNOWN_FIGURE, headline, tiles, work_tiles
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections.assumptions import DriftedFile, InferenceRow, is_noted
from wearline.transforms.report.sections.plan import PlanChangeRow
from wearline.transforms.report.sections.schedule import Task
from wearline.transforms.report.sections.work import Work, kinds_changed
from wearline.transforms.report.sections.worst import OpenOutage

_ACTIONS_SHOWN = 5
_CHANGES_SHOWN = 3
_RAISED_AGAIN = "You decided on this before, but the evidence has changed. "
_SECTION_OF_KIND = {
    "pm": "plan",
    "return": "downtime",
    "mttr": "repairs",
    "component": "losses",
    "failure_mode": "losses",
    "repeats": "repeats",
    "early_failures": "repeats",
    "logged_pm": "logged-pm",
    "data": "gaps",
}


class Action(Row):
    SQL = """
        from actions
        where (asset_type is null or {type})
            and (asset_id is null or asset_id in (select asset_id from assets where {site}))
        order by rank
    """
    rank: int
    kind: str
    asset_type: str | None
    component: str | None
    asset_id: str | None
    failure_mode: str | None
    action: str
    evidence: str | None
    at_stake_share: float | None
    at_stake_of: str | None
    is_raised_again: bool
    gain_hours_per_year: float | None
    gain_money_per_year: float | None
    confidence: str | None


class SilentSource(Row):
    SQL = "select source, newest_at::date as day from sources where is_silent order by 1 limit 5"
    source: str
    day: date | None


@dataclass(frozen=True)
class ShownAction:
    action: str
    evidence: str
    link: str
    gain: str
    gain_note: str
    confidence: str | None
    about: Mapping[str, str]


@dataclass(frozen=True)
class Summary:
    title: str
    coverage: str
    alerts: Sequence[Item]
    headline: str
    tiles: Tiles
    colophon: str
    actions: Sequence[ShownAction] = ()
    actions_note: str = ""
    boxes: Sequence[Items] = ()
    all_actions: Table | None = None


def summarise(facts: Facts) -> Summary:
    now, before = facts.headline_period, None
    # Years cannot be compared where it is unclear which assets were running in them.
    if now and now.period == "last_12_months" and not facts.gap_share("service_dates"):
        before = facts.period("previous_12_months")
    boxes = facts.each(_since_the_last_run, _needs_attention, _assumed, _most_useful_input)
    return Summary(
        title=facts.settings.report.title,
        coverage=coverage(facts),
        alerts=facts.attempt("alerts", _alerts, facts) or (),
        headline=headline(now, before, facts.min_failures),
        tiles=_tiles(facts, now, before),
        colophon=colophon(facts),
        actions=[_shown(facts, row) for row in facts[Action][:_ACTIONS_SHOWN]],
        actions_note=_actions_note(facts),
        all_actions=_all_actions(facts),
        boxes=[box for box in boxes if box and box.items],
    )


def _tiles(facts: Facts, now: Period | None, before: Period | None) -> Tiles:
    if now is None:
        return Tiles(())
    work = [row for row in facts[Work] if row.month >= now.first_month]
    made = [*tiles(now, before), *work_tiles(work, facts.money)]
    made.sort(key=lambda tile: tile.value == UNKNOWN_FIGURE)
    return Tiles(made, about_months(now.first_month, now.last_month))


def coverage(facts: Facts) -> str:
    row = facts.one(Coverage)
    parts = [count_of(row.assets, "asset"), count_of(row.events, "logged event")]
    if row.events and row.first_day:
        parts.insert(0, f"{n.day(row.first_day)} to {n.day(row.last_day)}")
    return " \N{MIDDLE DOT} ".join(parts)


def colophon(facts: Facts) -> str:
    return (
        f"Made by Wearline {_version()}, run {facts.one(LatestRun).run_id}, from the records up to "
        f"{n.day(facts.as_of)}, {facts.as_of:%H:%M}. Times are in {facts.as_of.tzinfo}."
    )


@cache
def _version() -> str:
    return version("wearline")


def _alerts(facts: Facts) -> list[Item]:
    alerts = [
        f'The log "{row.source}" has had no new record since {n.day(row.day)}, so its figures '
        "stop there."
        for row in facts[SilentSource]
    ]
    if (recent := facts.period("last_12_months")) and not recent.is_headline:
        alerts.append(
            f"The last 12 months hold only {count_of(recent.outages, 'stop')}, far fewer than "
            "before. Records may be missing, or assets may be retired. So the figures below cover "
            "the whole log, and forecasts may be too low."
        )
    elif share := facts.gap_share("service_dates"):
        alerts.append(
            f"{n.percent(share)} of the assets seem not to have been in service all the time. So "
            "availability and MTBF may look too good, and years are not compared."
        )
    if refused := facts.one(LoadTotals).refused:
        alerts.append(f"{count_of(refused, 'file')} could not be read, so events may be missing.")
    if is_noted(facts, LanguageNotCovered):
        alerts.append("Most words of this log are not known, so few items and faults were found.")
    items = [Item("See the data", alert, "data") for alert in alerts]
    if is_noted(facts, ReadingUnconfirmed):
        text = "Wearline worked out what the columns of the log mean, and nobody has confirmed it."
        items.append(Item("Check the reading", text, "readings"))
    if drifted := sorted({row.file for row in facts[DriftedFile] if row.is_latest}):
        text = f"The latest data differ from the earlier ones: {clip(some_of(drifted, 3), 150)}."
        items.append(Item("See what differs", text, "drift"))
    return items


def _shown(facts: Facts, row: Action) -> ShownAction:
    money, won = row.gain_money_per_year, row.gain_hours_per_year
    gains = [f"{facts.money(money)} a year"] if money else []
    if won:
        gains.append(f"{n.hours(abs(won), 2)} {'less' if won > 0 else 'more'} downtime a year")
    gain, note = [*gains, "", ""][:2]
    if not money and won and won < 0:
        gain, note = "", gain  # the price of a saving that has no figure in money
    if gains and row.kind != "pm":
        gain = f"Up to {gain}"  # if the change works in full
    if row.at_stake_share and row.at_stake_of:
        gain, note = f"{n.percent(row.at_stake_share)} at stake", f"of {TOTALS[row.at_stake_of]}"
    elif not gains:
        note = "Improves the analysis" if row.kind == "data" else "Gain not estimated"
    return ShownAction(
        action=clip(row.action, 200),
        evidence=clip(_RAISED_AGAIN * row.is_raised_again + (row.evidence or ""), 700),
        link=_link(facts, row),
        gain=gain,
        gain_note=note,
        confidence=row.confidence,
        about=about(row),
    )


def _actions_note(facts: Facts) -> str:
    notes = []
    if facts.scope.filters - {"type"}:
        notes.append("The actions are based on all sites and the whole log.")
    elif (whole := facts.period("whole_log")) and (now := facts.headline_period):
        notes += ["The actions are based on the whole log."] * (whole.first_month < now.first_month)
    if changed := kinds_changed(facts):
        notes.append(changed.text)
    has_money = any(row.gain_money_per_year for row in facts[Action][:_ACTIONS_SHOWN])
    if has_money and not facts.money.currency:
        notes.append("Money is in the currency of your logs and registers.")
    return " ".join(notes)


def _all_actions(facts: Facts) -> Table | None:
    columns = [
        Column("rank", "Rank", n.count),
        Column("action", "Action", link=lambda row: _link(facts, row), prose=True),
        Column("gain_money_per_year", facts.money.heading("Saves a year"), n.estimate),
        Column("gain_hours_per_year", "Hours saved a year", n.estimate, "return"),
        Column("confidence", "Confidence", capital, "confidence"),
        Column("evidence", "Why", prose=True),
    ]
    rows = facts[Action] if len(facts[Action]) > _ACTIONS_SHOWN else []
    return table("actions", f"All {len(rows)} actions", rows, columns, folded=True)


def _link(facts: Facts, row: Action) -> str:
    if row.asset_id:
        return "history"
    panel = facts.panel_of(row) if row.kind in ("pm", "early_failures") else ""
    return panel or _SECTION_OF_KIND.get(row.kind, "worst")


def _since_the_last_run(facts: Facts) -> Items:
    title = "Since the last run"
    if not facts.one(LatestRun).earlier_runs:
        return Items(title, [Item("", "This is the first run. Later runs say here what changed.")])
    new, changes = facts.one(LoadTotals).rows_new, facts[PlanChangeRow]
    news = f"{count_of(new, 'new or updated record')}." if new else "No new records."
    if not changes:
        return Items(title, [Item("", f"{news} No recommendation changed.")])
    moved = Item(f"{count_of(changes[0].total_rows, 'change')} to the plan.", news, "changes")
    shown = [
        Item(
            "",
            f"{clip(subject(row.asset_type, row.component), 60)}: from "
            f"{change_words(row.old_value)} to {change_words(row.new_value)}.",
        )
        for row in changes[:_CHANGES_SHOWN]
    ]
    return Items(title, [moved, *shown])


def _needs_attention(facts: Facts) -> Items:
    items = []
    if facts[Task] and (due := facts.one(Task)).overdue:
        ruled = f", and a rule requires {n.count(due.overdue_mandated)} of them"
        text = f"by this plan{ruled if due.overdue_mandated else ''}"
        items.append(Item(f"{count_of(due.overdue, 'PM task')} overdue", text, "schedule"))
    if facts[OpenOutage] and (still := facts.one(OpenOutage)).believed:
        longest = f"{clip(still.asset_id, 40)}, since {n.day(still.since)}"
        text = longest if still.believed == 1 else f"the oldest is {longest}"
        items.append(Item(f"{count_of(still.believed, 'stop')} still open:", text, "open-outages"))
    if set_aside := facts.one(LoadTotals).rows_quarantined:
        items.append(Item(f"{count_of(set_aside, 'log row')} set aside", "", "quarantine"))
    return Items("Needs attention", items)


def _assumed(facts: Facts) -> Items:
    items = []
    if rows := facts[InferenceRow]:
        title = count_of(rows[0].total_rows, "inference")
        items.append(Item(title, "about when assets ran and what renews a part", "inferences"))
    for finding, title, text in (
        (ComponentsInferred, "Components", "come from the text of the jobs"),
        (AssetTypesInferred, "Asset types", "come from the names of the assets"),
        (GroupsProposed, "New groups", "are proposed, and not yet in use"),
    ):
        if is_noted(facts, finding):
            items.append(Item(title, text, "data"))
    return Items("Assumed for you", items)


def _most_useful_input(facts: Facts) -> Items:
    among_actions = any(row.kind == "data" for row in facts[Action][:_ACTIONS_SHOWN])
    gaps = [] if among_actions else facts[Gap][:1]
    return Items("Most useful missing input", [Item(gap.advice, "", "gaps") for gap in gaps])
