"""What was decided about the recommendations, and what happened afterwards."""

from datetime import datetime

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.report.blocks import Column, ReportSection, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row


class DecisionRow(Row):
    SQL = """
        select
            * replace (coalesce(action, action_key) as action),
            concat_ws(' ', what_happened, raised_because) as since,
            count(*) over () as total_rows,
            count(*) filter (decision = 'accepted') over () as accepted,
            count(*) filter (is_raised_again) over () as raised
        from decisions where {type}
        order by is_raised_again desc, decided_at desc, action_key limit $rows
    """
    action: str
    decision: str
    decided_at: datetime | None
    reason: str | None
    since: str
    asset_type: str | None
    component: str | None
    asset_id: str | None
    total_rows: int
    accepted: int
    raised: int


def decisions(facts: Facts) -> ReportSection | None:
    if not (rows := facts[DecisionRow]):
        return None
    total, accepted, raised = rows[0].total_rows, rows[0].accepted, rows[0].raised
    finding = (
        f"You have accepted {count_of(accepted, 'recommendation')} and declined "
        f"{n.count(total - accepted)}."
    )
    if raised:
        finding += f" The evidence has moved on {n.count(raised)}, so please decide again."
    columns = [
        Column("action", "Recommendation", prose=True),
        Column("decision", "Decision"),
        Column("decided_at", "Decided on", n.day),
        Column("reason", "Reason"),
        Column("since", "What happened since", prose=True),
    ]
    caption = (
        "A change does not prove that the decision caused it. Assets that were picked for a bad "
        "period often do better afterwards by themselves."
    )
    listed = table("decided", "Decisions", rows, columns, caption=caption, mart="decisions")
    return ReportSection("What you decided, and what happened", finding, [listed])
