"""Downtime by Lane's mode, and what could be won back."""

from collections.abc import Sequence

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label
from wearline.transforms.report.blocks import Column, Row, Section, Table, table
from wearline.transforms.report.facts import Facts

_NO_REPAIR = ("reset_okay", "cannot_justify", "false_alarm")
_MEANINGS = {
    "reset_okay": "The alarm was right, and a reset or a check was enough.",
    "cannot_justify": "Someone stopped it or called it in, and nothing needed repair.",
    "false_alarm": "The alarm or its sensor was wrong, and nothing needed repair.",
    "assisted_repair": "An alarm pointed to the fault, which was repaired.",
    "misled_repair": "An alarm pointed the wrong way before the fault was found.",
    "manual_repair": "People had to notice and find the fault themselves.",
    "unknown": "The log leaves the alarm or the repair open. Counted as failures.",
}


def downtime(facts: Facts) -> Section | None:
    if not (facts["modes"] or facts["returns"]):
        return None
    timed = any(row["downtime_hours"] for row in facts["modes"])
    amounts = [
        Column("outage_mode", "What happened", label, "mode"),
        Column("downtime_hours", "Downtime (h)", n.measured, "unplanned", bar=True),
        Column("outages", "Outages", n.count, bar=not timed),
        Column("mean_hours", "Mean length (h)", n.measured),
    ]
    meaning = Column("outage_mode", "Meaning", _MEANINGS.__getitem__, prose=True)
    blocks = [
        table("modes", "Unplanned outages over the whole log", facts["modes"], [*amounts, meaning]),
        table(
            "component-modes",
            "The same for each component",
            facts["component_modes"] if len(facts["component_modes"]) > len(facts["modes"]) else [],
            [*facts.component_columns, *amounts],
            mart="mode_downtime",
            folded=True,
        ),
        _review(facts),
        *_returns(facts),
    ]
    return Section(
        "downtime", "Downtime", "Why assets stop", _finding(facts["modes"], timed), blocks
    )


def _finding(modes: Sequence[Row], timed: bool) -> str:
    key, name = ("downtime_hours", "downtime") if timed else ("outages", "outages")
    amounts = {row["outage_mode"]: row[key] or 0 for row in modes}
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
            f"For {n.percent(unknown)} of the unplanned {name}, the record does not say enough."
        )
    return " ".join(sentences) or "Every unplanned outage needed a repair."


def _returns(facts: Facts) -> list[Table | None]:
    gains = [
        Column("action", "Change", label),
        Column("hours_per_year", "Won (h a year)", n.estimate, "return", bar=True),
        Column("range", "Likely range (h)"),
        Column("money_per_year", facts.money.heading("Worth a year"), n.estimate),
    ]
    assumption = Column("assumption", "It assumes", prose=True)

    def ranged(rows: Sequence[Row]) -> list[Row]:
        return [
            {**row, "range": n.between(row["hours_per_year_lower"], row["hours_per_year_upper"])}
            for row in rows
        ]

    return [
        table(
            "returns",
            "What could be won back",
            ranged(facts["returns"]),
            [*facts.component_columns, *gains, assumption],
            caption="Changes to one component overlap, so they do not add up. The cost of making "
            "a change is not taken off.",
            mart="availability_returns",
        ),
        table(
            "system-returns",
            "What whole systems would win, allowing for their redundancy",
            ranged(facts["system_returns"]),
            [Column("system", "System"), *facts.component_columns, *gains],
            mart="system_returns",
            folded=True,
        ),
    ]


def _review(facts: Facts) -> Table | None:
    columns = [
        Column("asset_id", "Asset"),
        Column("started_at", "Began", n.day),
        Column("downtime_hours", "Downtime (h)", n.measured),
        Column("written", "What the log says", prose=True),
        Column("question", "To find out"),
        Column("place", "Where"),
    ]
    return table(
        "review",
        "Outages to review, where the record does not say",
        facts["unknown_outages"],
        columns,
        caption="Put the answers in the corrections register, and the next run will use them.",
        mart="outages",
        folded=facts.gap_share("modes") < 0.25,
    )
