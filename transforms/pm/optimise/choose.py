"""The choice among a component's options, held steady from one run to the next."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.pm.components import Components, sum_by
from wearline.transforms.pm.optimise.options import (
    Choice,
    Option,
    Problem,
    allowed,
    applies,
    arranged,
    best_option,
    pose,
    worth_doing,
)
from wearline.transforms.pm.optimise.visits import (
    Members,
    best_base_hours,
    best_multiples,
    exact_weights,
    visit_shares,
)
from wearline.transforms.pm.policies.rates import AT_CALLS, OWN_TRIP, SHARED_VISIT


@dataclass(frozen=True)
class Previous:
    """The last published plan, aligned with today's fleet."""

    choice: Choice
    # False where the component had no plan that could be held.
    known: Flags
    # The shared visits of the component's type; NaN where it had none.
    visit_hours: Floats


@dataclass(frozen=True)
class Decision:
    """What was weighed, and what was chosen."""

    problem: Problem
    options: dict[int, Option]
    choice: Choice
    visit_hours: Floats
    visit_share: Floats
    is_held: Flags


def decide(fleet: Components, settings: PmSettings, previous: Previous | None = None) -> Decision:
    """Choose each component's arrangement and interval. The fleet must be sorted by type."""
    problem = pose(fleet, settings)
    options = {
        way: best_option(problem, way, settings) for way in (OWN_TRIP, SHARED_VISIT, AT_CALLS)
    }
    planner = _Planner(problem, options, settings)
    best, base = planner.best_plan()
    choice = best
    if previous is not None and previous.known.any():
        choice, base = planner.steady_plan(best, base, previous)
    share, _ = visit_shares(problem, choice, base, planner.alone_weight)
    same = np.isclose(choice.interval_hours, best.interval_hours, rtol=1e-9, equal_nan=True)
    is_held = ~same | (choice.arrangement != best.arrangement)
    visit_hours = np.where(choice.arrangement == SHARED_VISIT, base, np.nan)
    return Decision(problem, options, choice, visit_hours, share, is_held)


class _Planner:
    def __init__(self, problem: Problem, options: dict[int, Option], settings: PmSettings) -> None:
        self.problem = problem
        self.tolerated = 1 + settings.change_threshold_pct / 100
        self.alone = problem.fallback
        self.alone_weight = problem.weight(self.alone)
        # On a tie a call wins: it needs no planning.
        for arrangement in (AT_CALLS, OWN_TRIP):
            option = options[arrangement]
            better = option.eligible & (option.weight < self.alone_weight)
            self.alone = self.alone.unless(better, arranged(arrangement, option.interval_hours))
            self.alone_weight = np.where(better, option.weight, self.alone_weight)
        shared = options[SHARED_VISIT]
        self.sharing = applies(problem, SHARED_VISIT)
        self.members = Members(
            problem,
            shared.interval_hours,
            shared.shortest_hours,
            problem.longest_hours(SHARED_VISIT),
            self.alone_weight,
            # Work that has to be done anyway may join for any gain.
            np.where(np.isfinite(problem.limit_hours), np.inf, worth_doing(problem, settings)),
        ).take(self.sharing)

    def best_plan(self) -> tuple[Choice, Floats]:
        base = np.full(self.sharing.size, np.nan)
        if self.sharing.any():
            base[self.sharing] = best_base_hours(self.members)
        choice = self._on_base(base)
        _, stands = visit_shares(self.problem, choice, base, self.alone_weight)
        return choice.unless(~stands, self.alone), np.where(stands, base, np.nan)

    def steady_plan(self, best: Choice, base: Floats, previous: Previous) -> tuple[Choice, Floats]:
        """Keep a type's visits, and each component's choice, unless the gain is worth a change.

        Fed its own result this returns it again, so a second run changes nothing.
        """
        code = self.problem.fleet.type_code
        may_stay = previous.known & allowed(self.problem, previous.choice)
        old = previous.choice.unless(~may_stay, best)
        old_weight = np.where(may_stay, self.problem.weight(old), np.inf)

        def sticky(choice: Choice, rows: Flags) -> Choice:
            close = old_weight <= self.problem.weight(choice) * self.tolerated
            return choice.unless(rows & close, old)

        kept = sticky(self._on_base(previous.visit_hours), previous.known)
        moved = sticky(best, (best.arrangement != SHARED_VISIT) & (old.arrangement != SHARED_VISIT))
        kept_share, stands = visit_shares(
            self.problem, kept, previous.visit_hours, self.alone_weight
        )
        best_share, _ = visit_shares(self.problem, best, base, self.alone_weight)
        at_stake = (kept.arrangement == SHARED_VISIT) | (best.arrangement == SHARED_VISIT)
        kept_total = sum_by(code, np.where(at_stake, self.problem.weight(kept) + kept_share, 0))
        best_total = sum_by(code, np.where(at_stake, self.problem.weight(best) + best_share, 0))
        keep = stands & (kept_total <= best_total * self.tolerated)
        keep &= sum_by(code, previous.known) > 0
        return moved.unless(keep, kept), np.where(keep, previous.visit_hours, base)

    def _on_base(self, base: Floats) -> Choice:
        """Each component's best choice, given its type's base interval (NaN for none)."""
        rows = self.sharing & np.isfinite(base)
        members = self.members.take(rows[self.sharing])
        weigh = partial(exact_weights, members.problem.fleet)
        hours, weight = best_multiples(members, base[rows, None], weigh)
        interval = np.full(base.size, np.nan)
        interval[rows] = np.where(weight[:, 0] < members.alone_weight, hours[:, 0], np.nan)
        joined = arranged(SHARED_VISIT, interval)
        return self.alone.unless(np.isfinite(interval) & allowed(self.problem, joined), joined)
