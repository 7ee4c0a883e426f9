"""The reactive work of the log, ranked, and the measures that this log supports."""

from wearline.transforms.messages.measures import Measure, MeasureName
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_LEADING = """
    select *, count(name) over (partition by dimension) as total_rows from %s
    qualify name is null or least(jobs_rank, cost_rank, downtime_rank) <= least($rows, 100)
    order by dimension, jobs_rank
"""
_JOBS_TO_SEE_A_STANDARD_LENGTH = 30


class Loss(Row):
    UNFILTERED_SQL = _LEADING % "loss_pareto"
    SQL = (
        "with jobs as (from job_losses where {site} and {type} and {asset} and {month})"
        + _LEADING % "pareto_of(jobs)"
    )
    dimension: str
    asset_type: str | None
    name: str | None
    jobs: int
    recent_jobs: int
    costed_jobs: int
    timed_jobs: int
    cost: float | None
    downtime_hours: float | None
    largest_cost: float | None
    longest_hours: float | None
    is_chronic: bool | None
    is_acute_in_cost: bool | None
    is_acute_in_downtime: bool | None
    total_rows: int

    @property
    def asset_id(self) -> str | None:
        return self.name if self.dimension == "asset" else None

    @property
    def component(self) -> str | None:
        return self.name if self.dimension == "component" else None

    @property
    def item(self) -> str | None:
        return self.name if self.dimension == "item" else None

    @property
    def failure_mode(self) -> str | None:
        return self.name if self.dimension == "failure_mode" else None

    def amount(self, measure: Measure) -> float:
        amounts = {"jobs": self.jobs, "cost": self.cost, "downtime": self.downtime_hours}
        return amounts[measure.name] or 0

    def largest(self, measure: Measure) -> float:
        return {"cost": self.largest_cost, "downtime": self.longest_hours}.get(measure.name) or 0

    def mean(self, measure: Measure) -> float:
        jobs = self.costed_jobs if measure.name == "cost" else self.timed_jobs
        return self.amount(measure) / jobs if jobs else 0

    def is_acute(self, measure: Measure) -> bool:
        acute = {"cost": self.is_acute_in_cost, "downtime": self.is_acute_in_downtime}
        return bool(acute.get(measure.name))


def whole_loss(facts: Facts) -> Loss | None:
    return next((row for row in facts[Loss] if row.dimension == "all"), None)


def ranked(facts: Facts, dimension: str, measure: Measure) -> list[Loss]:
    """The named rows that have a loss, the largest first."""
    rows = [r for r in facts[Loss] if r.dimension == dimension and r.name and r.amount(measure) > 0]
    return sorted(rows, key=lambda row: -row.amount(measure))


def has_standard_lengths(whole: Loss) -> bool:
    """Real repairs differ widely in length. Where none stands out, the log holds planned times."""
    return whole.timed_jobs >= _JOBS_TO_SEE_A_STANDARD_LENGTH and (
        0 < (whole.longest_hours or 0) <= 2.5 * (whole.downtime_hours or 0) / whole.timed_jobs
    )


def measures(facts: Facts, least_share: float = 0.5) -> list[Measure]:
    """The measures known for `least_share` of the reactive jobs, the most telling first."""
    names: list[MeasureName] = ["jobs"]
    if whole := whole_loss(facts):
        if (whole.cost or 0) > 0 and whole.costed_jobs >= least_share * whole.jobs:
            names.insert(0, "cost")
        if whole.downtime_hours and whole.timed_jobs >= least_share * whole.jobs:
            names.insert(len(names) if has_standard_lengths(whole) else 0, "downtime")
    return [Measure(name, facts.money) for name in names]
