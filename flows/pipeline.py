"""The one list of steps."""

from collections.abc import Callable
from dataclasses import dataclass

from wearline.flows.extras import extra
from wearline.flows.faults import faults_explained
from wearline.flows.run_context import RunContext
from wearline.flows.steps.actions import propose_actions
from wearline.flows.steps.checks import check_deliveries
from wearline.flows.steps.decisions import weigh_decisions
from wearline.flows.steps.forecast import forecast_failures
from wearline.flows.steps.intake import take_in_logs
from wearline.flows.steps.life import fit_lives
from wearline.flows.steps.lifetimes import settle_lifetimes
from wearline.flows.steps.losses import LOSS_MARTS, study_losses
from wearline.flows.steps.marts import build_marts
from wearline.flows.steps.modes import classify_outages
from wearline.flows.steps.mttr import allocate_mttr
from wearline.flows.steps.observation import observe_assets
from wearline.flows.steps.pm import plan_maintenance
from wearline.flows.steps.publish import publish
from wearline.flows.steps.registers import load_registers
from wearline.flows.steps.report import write_reports
from wearline.flows.steps.returns import price_returns
from wearline.flows.steps.systems import model_systems


@dataclass(frozen=True)
class Step:
    function: Callable[[RunContext], None]
    title: str
    retries: int = 0
    extra_marts: tuple[str, ...] = ()
    """All that comes of a step which the plan can do without. If it fails, these are left empty."""

    @property
    def name(self) -> str:
        return self.function.__name__

    def __call__(self, context: RunContext) -> None:
        with faults_explained(self.title), extra(context, self.title, *self.extra_marts):
            self.function(context)


STEPS = (
    Step(load_registers, "Reading the registers", retries=2),
    Step(take_in_logs, "Taking in the logs", retries=2),
    Step(check_deliveries, "Checking the new deliveries"),
    Step(observe_assets, "Merging events into outages"),
    Step(classify_outages, "Classifying the outages"),
    Step(settle_lifetimes, "Working out the lifetimes"),
    Step(fit_lives, "Fitting life models", retries=1),
    Step(
        forecast_failures,
        "Forecasting failures",
        extra_marts=(
            "failure_risks",
            "spares_forecast",
            "backtest_summary",
            "backtest_groups",
            "backtest_assets",
        ),
    ),
    Step(plan_maintenance, "Planning PM", retries=1),
    Step(allocate_mttr, "Allocating MTTR", extra_marts=("int_mttr_allocated", "mttr_allocations")),
    Step(model_systems, "Modelling systems", extra_marts=("system_models", "system_curves")),
    Step(
        price_returns,
        "Pricing availability returns",
        extra_marts=("int_returns_priced", "availability_returns", "system_returns"),
    ),
    Step(study_losses, "Finding where the losses are", extra_marts=LOSS_MARTS),
    Step(propose_actions, "Proposing actions", extra_marts=("int_actions_proposed", "data_gaps")),
    Step(
        weigh_decisions,
        "Weighing your decisions",
        extra_marts=("int_decisions_judged", "decisions"),
    ),
    Step(build_marts, "Building and testing the tables"),
    Step(write_reports, "Writing the reports", retries=1),
    Step(publish, "Publishing"),
)
