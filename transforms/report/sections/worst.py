"""The assets and components that lose the most."""

from collections.abc import Sequence

from wearline.schemas.terms import DEFAULT_COMPONENT
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, subject
from wearline.transforms.report.blocks import Column, Row, Section, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.sections.trends import KPI_COLUMNS

_TRENDS = {"worsening": "Worsening", "improving": "Improving", "none": "No clear trend"}


def worst(facts: Facts) -> Section | None:
    whole, recent = facts.period("whole_log"), facts.headline_period
    if not (whole and recent and whole["outages"]):
        return None
    timed = bool(whole["unplanned_hours"])
    losses = [
        Column("unplanned_hours", "Unplanned downtime (h)", n.measured, "unplanned", bar=True),
        Column("failures", "Failures", n.count, "failure", bar=not timed),
    ]
    asset = [Column("asset_id", "Asset"), *facts.type_columns, Column("site", "Site")]
    component = [
        *facts.component_columns,
        *losses,
        Column("repeat_visits", "Repeat visits", n.count, "repeat"),
        Column("mttr_hours", "MTTR (h)", n.measured, "mttr"),
        Column("logged_cost", facts.money.heading("Logged repair cost"), n.figure, bar=not timed),
        Column("trend", "Failure rate", _TRENDS.__getitem__),
    ]
    still_open = [
        *asset,
        Column("since", "Down since", n.day),
        Column("downtime_hours", "Down so far (h)", n.measured),
        Column("is_planned", "Kind", lambda planned: "Planned" if planned else "Unplanned"),
    ]
    months = f"{n.month(recent['first_month'])} to {n.month(recent['last_month'])}"
    blocks = [
        table(
            "assets",
            "Assets, worst first",
            facts["worst_assets"],
            [*asset, *losses, *KPI_COLUMNS],
            caption=f"{months}.",
            mart="monthly_kpis",
        ),
        table(
            "worst-components",
            "Components, worst first",
            facts["worst_components"] if len(facts["worst_components"]) > 1 else [],
            component,
            caption="Over the whole log."
            + ' "Whole asset" holds the failures that name no component.'
            * any(row["component"] == DEFAULT_COMPONENT for row in facts["worst_components"]),
            mart="component_kpis",
        ),
        *_unlike(facts, asset),
        table(
            "open-outages",
            "Outages still open",
            facts["open_outages"],
            still_open,
            caption="One with no length has been open too long to believe: close it in the log.",
            mart="outages",
            folded=True,
        ),
    ]
    finding = _assets_finding(facts["worst_assets"], recent) + _component_finding(facts, whole)
    return Section("worst", "Worst assets", "Where the losses are", finding, blocks)


def _measure(period: Row) -> tuple[str, str]:
    if period["unplanned_hours"]:
        return "unplanned_hours", "unplanned downtime"
    return "failures", "failures"


def _assets_finding(assets: Sequence[Row], recent: Row) -> str:
    key, name = _measure(recent)
    running = 0
    if recent["assets"] >= 5 and recent["failures"] >= 10:
        for number, row in enumerate(assets, start=1):
            running += row[key] or 0
            if running >= recent[key] / 2:
                return (
                    f"Since {n.month(recent['first_month'])}, {number:,} of {recent['assets']:,} "
                    f"assets had {n.percent(running / recent[key])} of the {name}. "
                )
    return ""


def _component_finding(facts: Facts, whole: Row) -> str:
    key, name = _measure(whole)
    named = [row for row in facts["worst_components"] if row["component"] != DEFAULT_COMPONENT]
    if len(named) < 2 or not named[0][key]:
        return ""
    top = named[0]
    # One outage can hold failures of several components, so the fleet's count is smaller.
    total = top["all_failures"] if key == "failures" else whole[key]
    return (
        f"{subject(top['asset_type'], top['component'])} leads the components, with "
        f"{n.percent(top[key] / total)} of the {name} in the whole log."
    )


def _unlike(facts: Facts, asset: Sequence[Column]) -> list[Table | None]:
    outliers = [
        *asset,
        facts.component_columns[0],
        Column("failures", "Failures", n.count),
        Column("expected_failures", "Expected if like the rest", n.estimate),
    ]
    effects = [
        *facts.component_columns,
        Column("factor", "Differs by", capital),
        Column("level", "This one"),
        Column("reference_level", "Against"),
        Column("life_ratio", "Lasts (times as long)", n.estimate),
        Column("life_ratio_lower", "At least", n.estimate),
        Column("life_ratio_upper", "At most", n.estimate),
    ]
    return [
        table(
            "outliers",
            "Assets that fail far more than their peers",
            facts["bad_assets"],
            outliers,
            caption="Some assets seem not to have been in service throughout, which may explain "
            "this. Enter their dates in the assets register."
            if facts.gap_share("service_dates")
            else "More than chance explains. Look for a local cause: duty, fitting or setting.",
            mart="bad_assets",
        ),
        table(
            "effects",
            "Sites and makes where a component's life differs",
            facts["life_effects"],
            effects,
            mart="life_effects",
        ),
    ]
