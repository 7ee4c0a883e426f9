"""The PM plan, and what changed in it."""

from collections import Counter

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import change_words, instruction, label, spaced, subject
from wearline.transforms.report.blocks import Column, Item, Items, ReportSection, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import REPORTED_LIVES
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections import schedule


class PolicyCount(Row):
    SQL = f"""
        select policy, decided_by, count(*) as components
        from pm_policies semi join {REPORTED_LIVES} using (asset_type, component)
        where {{type}} group by all order by all
    """
    policy: str
    decided_by: str
    components: int


class Policy(Row):
    SQL = """
        select *, count(*) over () as total_rows,
            if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year)
                as gain_per_year,
            if(current_interval_hours is null, saving_pct, saving_vs_current_pct) / 100
                as gain_share
        from pm_policies
        inner join (select asset_type, component, importance_rank from life_models)
            using (asset_type, component)
        where (policy <> 'run_to_failure' or current_interval_hours is not null) and {type}
        order by policy = 'inspect', gain_per_year desc nulls last, importance_rank limit $rows
    """
    asset_type: str
    component: str
    policy: str
    interval_hours: float | None
    decided_by: str
    costs_assumed: bool
    chance_pm_pays: float | None
    saving_pct: float | None
    current_interval_hours: float | None
    current_verdict: str | None
    gain_per_year: float | None
    gain_share: float | None
    total_rows: int

    @property
    def instruction(self) -> str:
        return instruction(self.policy, self.interval_hours)

    @property
    def grounds(self) -> str:
        on_defaults = self.costs_assumed and self.saving_pct
        return label(self.decided_by) + (", on default costs" if on_defaults else "")

    @property
    def today(self) -> str:
        if self.current_interval_hours is None:
            return "Not stated"
        verdict = label(self.current_verdict or "unproven").lower()
        return f"{n.hours(self.current_interval_hours)}: {verdict}"


class OwnPolicy(Row):
    SQL = """
        select *, count(*) over () as total_rows from pm_asset_policies where {type} and {asset}
        order by not is_own_plan, saving_per_year desc nulls last, asset_id, component limit $rows
    """
    asset_id: str
    asset_type: str
    component: str
    policy: str
    interval_hours: float | None
    reason: str
    total_rows: int

    @property
    def instruction(self) -> str:
        return instruction(self.policy, self.interval_hours)


class RunToFailure(Row):
    SQL = f"""
        select asset_type, component, decided_by, failures, mean_life_hours,
            count(*) over () as total_rows
        from pm_policies inner join {REPORTED_LIVES} using (asset_type, component)
        where policy = 'run_to_failure' and {{type}}
        order by importance_rank limit $rows
    """
    asset_type: str
    component: str
    decided_by: str
    failures: int
    mean_life_hours: float | None
    total_rows: int


class PlanChangeRow(Row):
    SQL = """
        select *, count(*) over () as total_rows
        from changes
        left join (select asset_type, component, importance_rank from life_models)
            using (asset_type, component)
        where run_id = (select max(run_id) from runs) and {type}
        order by subject <> 'policy', importance_rank, subject limit $rows
    """
    asset_type: str
    component: str
    subject: str
    old_value: str | None
    new_value: str | None
    cause: str
    total_rows: int


class LinkedGroupRow(Row):
    SQL = """
        from pm_linked
        where is_chosen and strategy not in ('separate', 'not_simulated') and {type}
        order by saving_pct desc, asset_type, linked_group limit 20
    """
    asset_type: str
    components: str
    reason: str


class System(Row):
    SQL = """
        select *, count(*) over () as total_rows from (
            select *, if(scope = 'asset_type', name, null) as asset_type from system_models
        )
        where (has_redundancy or planned_members > 0) and {type}
        order by scope desc, name limit $rows
    """
    name: str
    asset_type: str | None
    availability_without_plan: float | None
    availability_with_plan: float | None
    median_hours_without_plan: float | None
    median_hours_with_plan: float | None
    reason: str
    total_rows: int


def plan(facts: Facts) -> ReportSection | None:
    if not facts[PolicyCount]:
        return None
    blocks = facts.each(
        _policies,
        _own_policies,
        _run_to_failure,
        _changes,
        _parts_to_change_together,
        schedule.workload_chart,
        schedule.pm_calendar,
        schedule.compliance,
        _systems,
    )
    return ReportSection("The preventive maintenance (PM) plan", _finding(facts), blocks)


def _finding(facts: Facts) -> str:
    counts: Counter[str] = Counter()
    for row in facts[PolicyCount]:
        kind = row.policy
        if kind not in ("run_to_failure", "inspect"):
            kind = "pays" if row.decided_by == "saving" else "required"
        elif row.decided_by == "no_evidence":
            kind = "unproven"
        counts[kind] += row.components
    if counts["unproven"] == counts.total():
        return "The log holds too few failures to tell whether replacing parts early would pay."
    total = count_of(counts.total(), "component")
    sentences = [
        f"PM at a set interval pays for {n.count(counts['pays'])} of {total}."
        if counts["pays"]
        else "The log shows no component that would pay to replace before it fails."
    ]
    for kind, sentence in (
        ("required", "A rule or a reliability target requires PM for {}."),
        ("inspect", "Inspect {} until more is known."),
        ("unproven", "There is too little evidence to judge {}."),
    ):
        if counts[kind]:
            sentences.append(sentence.format(count_of(counts[kind], "component")))
    if not counts["pays"] and facts.gap_share("components") > 0.5:
        sentences.append(
            "But most failures name no component, which can hide a part that wears out."
        )
    elif not counts["pays"]:
        sentences.append(
            "Put the effort into the causes of the largest losses, and keep spares ready so that "
            "repairs are quick."
        )
    elif counts["run_to_failure"]:
        sentences.append(f"Run {count_of(counts['run_to_failure'], 'component')} to failure.")
    return " ".join(sentences)


def _policies(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("instruction", "Plan", term="operating"),
        Column("grounds", "Why"),
        Column("chance_pm_pays", "Chance that PM pays", n.percent, "chance-pays"),
        Column("today", "Today's PM"),
        Column("gain_share", "Saves", n.percent, "saving"),
        Column("gain_per_year", facts.money.heading("Saves a year"), n.estimate),
    ]
    caption = (
        "Intervals are in operating hours. A saving is measured against today's PM if you have "
        "entered it, and otherwise against running to failure. Click a component for the evidence."
    )
    rows = facts[Policy]
    return table("policies", "What to do", rows, columns, caption=caption, mart="pm_policies")


def _own_policies(facts: Facts) -> Table | None:
    columns = [
        Column("asset_id", "Asset"),
        *facts.component_columns,
        Column("instruction", "Plan", term="operating"),
        Column("reason", "Why", prose=True),
    ]
    title = "Assets that fail far more than their peers, and are planned apart"
    return table("own-policies", title, facts[OwnPolicy], columns, mart="pm_asset_policies")


def _run_to_failure(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("decided_by", "Why", label),
        Column("failures", "Failures", n.count, "failure"),
        Column("mean_life_hours", "Mean life (h)", n.estimate, "life"),
    ]
    return table(
        "run-to-failure",
        "Components to run to failure, and why",
        facts[RunToFailure],
        columns,
        caption="This is only about replacing parts early. Keep up lubrication, condition checks "
        "and whatever safety or the law requires.",
        mart="pm_policies",
        folded=bool(facts[Policy]),
    )


def _changes(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("subject", "What changed", spaced),
        Column("old_value", "From", change_words),
        Column("new_value", "To", change_words),
        Column("cause", "Why", prose=True),
    ]
    return table(
        "changes", "Changes since the last run", facts[PlanChangeRow], columns, mart="changes"
    )


def _parts_to_change_together(facts: Facts) -> Items:
    groups = [
        Item(f"{subject(r.asset_type, r.components)}.", r.reason) for r in facts[LinkedGroupRow]
    ]
    return Items("Parts to change together", groups)


def _systems(facts: Facts) -> Table | None:
    columns = [
        Column("name", "Asset type or system"),
        Column("availability_without_plan", "Availability, no PM", n.availability),
        Column("availability_with_plan", "With the plan", n.availability),
        Column("median_hours_without_plan", "Half have failed by (h), no PM", n.estimate),
        Column("median_hours_with_plan", "With the plan (h)", n.estimate),
        Column("reason", "What is assumed", prose=True),
    ]
    title = "What the models expect the plan to do for whole assets and systems"
    return table("systems", title, facts[System], columns, mart="system_models", folded=True)
