"""Downtime by Lane's mode, and what could be won back."""

from collections.abc import Sequence
from datetime import date

from wearline.schemas.terms import LANE_TABLE
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label
from wearline.transforms.report.blocks import Column, ReportSection, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_NO_REPAIR = [mode for mode, facts in LANE_TABLE.items() if not facts.repaired]
_MEANINGS = {
    "reset_okay": "The alarm was right, and a reset or a check was enough.",
    "cannot_justify": "Someone stopped it or reported a fault, and nothing needed repair.",
    "false_alarm": "The alarm or its sensor was wrong, and nothing needed repair.",
    "assisted_repair": "An alarm pointed to the fault, which was repaired.",
    "misled_repair": "An alarm pointed the wrong way before the fault was found.",
    "manual_repair": "People had to notice and find the fault themselves.",
    "unknown": "The log does not say whether there was an alarm or a repair. Counted as failures.",
}


class Mode(Row):
    UNFILTERED_SQL = """
        select outage_mode, sum(outages)::bigint as outages,
            sum(downtime_hours::decimal(18, 6))::double as hours,
            hours / nullif(sum(timed_outages), 0) as mean_hours
        from mode_downtime group by outage_mode order by 3 desc nulls last, 2 desc, 1
    """
    SQL = """
        select outage_mode, count(*) as outages, sum(timed)::double as hours,
            hours / nullif(count(timed), 0) as mean_hours
        from (
            select *, if(uptime_hours is null, null, unplanned_hours)::decimal(18, 6) as timed
            from outages
            inner join (select asset_id, site, uptime_hours from assets) using (asset_id)
        )
        where not is_planned and {site} and {type} and {asset} and {started_at}
        group by outage_mode order by 3 desc nulls last, 2 desc, 1
    """
    outage_mode: str
    outages: int
    hours: float | None
    mean_hours: float | None


class ComponentMode(Row):
    SQL = """
        select *, downtime_hours as hours, count(*) over () as total_rows
        from mode_downtime where {type}
        order by downtime_hours desc nulls last, outages desc, asset_type, component, outage_mode
        limit $rows
    """
    asset_type: str
    component: str
    outage_mode: str
    outages: int
    hours: float | None
    mean_hours: float | None
    total_rows: int


class _Gain(Row):
    asset_type: str
    component: str
    action: str
    hours_per_year: float | None
    hours_per_year_lower: float | None
    hours_per_year_upper: float | None
    money_per_year: float | None
    total_rows: int

    @property
    def range(self) -> str | None:
        return n.between(self.hours_per_year_lower, self.hours_per_year_upper)


class ReturnRow(_Gain):
    SQL = """
        select *, count(*) over () as total_rows from availability_returns
        where (hours_per_year <> 0 or is_scenario) and {type} order by rank limit $rows
    """
    outages: int | None
    assumption: str


class SystemReturn(_Gain):
    SQL = """
        select *, count(*) over () as total_rows from system_returns
        where hours_per_year <> 0 and {type} order by rank limit $rows
    """
    system: str


class UnknownOutage(Row):
    SQL = """
        select *, started_at::date as day, concat(file, ', row ', row_number) as place,
            nullif(concat_ws(' / ', description, resolution), '') as written
        from unknown_outages inner join (select asset_id, site from assets) using (asset_id)
        where {site} and {type} and {asset} and {started_at}
        order by rank limit least($rows, 50)
    """
    asset_id: str
    asset_type: str
    site: str | None
    day: date
    downtime_hours: float | None
    written: str | None
    question: str
    place: str


def downtime(facts: Facts) -> ReportSection | None:
    if not facts[Mode] and not facts[ReturnRow]:
        return None
    blocks = facts.each(_modes, _component_modes, _returns, _system_returns, _stops_to_review)
    return ReportSection("Why assets stop", _finding(facts[Mode]), blocks)


def _finding(modes: Sequence[Mode]) -> str:
    timed = any(row.hours for row in modes)
    name = "downtime" if timed else "stops"
    amounts = {row.outage_mode: (row.hours or 0) if timed else row.outages for row in modes}
    if not (total := sum(amounts.values())):
        return ""
    unknown = amounts.get("unknown", 0) / total
    if unknown == 1:
        return "The log never says both whether an alarm warned and whether a repair was needed."
    sentences = []
    if no_repair := sum(amounts.get(mode, 0) for mode in _NO_REPAIR) / total:
        sentences.append(
            f"{n.percent(no_repair)} of the unplanned {name} needed no repair: resets, false "
            "alarms and visits that found no fault."
        )
    if unknown:
        sentences.append(
            f"For {n.percent(unknown)} of the unplanned {name}, the log does not say whether an "
            "alarm warned or a repair was needed."
        )
    return " ".join(sentences) or "Every unplanned stop needed a repair."


def _amounts(facts: Facts) -> list[Column]:
    return [
        Column("outage_mode", "What happened", label, "mode"),
        Column("hours", "Downtime (h)", n.measured, "unplanned", bar=True),
        Column("outages", "Stops", n.count, bar=not any(row.hours for row in facts[Mode])),
        Column("mean_hours", "Mean length (h)", n.measured),
    ]


def _modes(facts: Facts) -> Table | None:
    meaning = Column("outage_mode", "Meaning", _MEANINGS.__getitem__, prose=True)
    return table("modes", "Unplanned stops", facts[Mode], [*_amounts(facts), meaning])


def _component_modes(facts: Facts) -> Table | None:
    rows = facts[ComponentMode] if len(facts[ComponentMode]) > len(facts[Mode]) else []
    columns = [*facts.component_columns, *_amounts(facts)]
    title = "The same for each component"
    return table("component-modes", title, rows, columns, mart="mode_downtime", folded=True)


def _gains(facts: Facts) -> list[Column]:
    return [
        *facts.component_columns,
        Column("action", "Change", label),
        Column("hours_per_year", "Hours saved a year", n.estimate, "return", bar=True),
        Column("range", "Likely range (h)"),
        Column("money_per_year", facts.money.heading("Worth a year"), n.estimate),
    ]


def _returns(facts: Facts) -> Table | None:
    grounds = [
        Column("outages", "Stops behind it", n.count),
        Column("assumption", "It assumes", prose=True),
    ]
    return table(
        "returns",
        "Downtime that could be saved",
        facts[ReturnRow],
        [*_gains(facts), *grounds],
        caption="Changes to one component overlap, so do not add them up. The cost of making a "
        "change is not taken off.",
        mart="availability_returns",
    )


def _system_returns(facts: Facts) -> Table | None:
    return table(
        "system-returns",
        "What whole systems would save, allowing for their standby equipment",
        facts[SystemReturn],
        [Column("system", "System"), *_gains(facts)],
        mart="system_returns",
        folded=True,
    )


def _stops_to_review(facts: Facts) -> Table | None:
    columns = [
        facts.asset_columns[0],
        Column("day", "Began", n.day),
        Column("downtime_hours", "Downtime (h)", n.measured),
        Column("written", "What the log says", prose=True),
        Column("question", "To find out"),
        Column("place", "Where"),
    ]
    return table(
        "review",
        "The longest stops for which the log does not say what happened",
        facts[UnknownOutage],
        columns,
        caption="Put the answers in the corrections register, and the next run will use them.",
        folded=True,
    )
