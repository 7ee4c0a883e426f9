"""How members that fail independently combine.

Members run along the first axis; any further axes (such as time) are carried through.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.transforms.messages import systems as say
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.hierarchy import numbers, texts

REDUNDANCIES = ("series", "parallel", "k_of_n", "standby")
SMALLEST = 1e-300


@dataclass(frozen=True)
class Structure:
    """One level of a system. `standby` runs one member at a time, in the order given."""

    redundancy: str = "series"
    required_units: int | None = None
    switch_reliability: float = 1.0

    @classmethod
    def from_register(cls, redundancy: str | None, required: float, switch: float) -> "Structure":
        """From a register's cells, where a blank number is NaN. `required` alone means k of n."""
        k = None if np.isnan(required) else int(required)
        default = "series" if k is None else "k_of_n"
        return cls(redundancy or default, k, 1.0 if np.isnan(switch) else float(switch))

    def fault(self, members: int) -> say.StructureFault | None:
        """Why this cannot describe so many members, if it cannot."""
        required = self.required_units
        if self.redundancy == "k_of_n" and required is None:
            return say.RequiredUnitsMissing()
        if self.redundancy == "k_of_n" and required is not None and required > members:
            return say.TooFewMembers(required, members)
        needed = members if self.redundancy == "series" else 1
        if self.redundancy != "k_of_n" and required is not None and required != needed:
            return say.RequiredUnitsMisplaced(required, self.redundancy)
        return None

    def is_redundant(self, members: int) -> bool:
        needed = {"series": members, "k_of_n": self.required_units or members}
        return needed.get(self.redundancy, 1) < members

    def describe(self, name: str | None, members: int) -> say.Arrangement:
        return say.Arrangement(
            name, self.redundancy, members, self.required_units, self.switch_reliability
        )

    def reliability(self, members: Floats, hours: Floats) -> Floats:
        """Chance of no failure by each of `hours` (the last axis), with no repair of members."""
        if self.redundancy == "standby":
            return standby_reliability(members, hours, self.switch_reliability)
        return self._combine(members)

    def availability(self, members: Floats) -> Floats:
        """Share of time up, where each member is repaired on its own."""
        if self.redundancy == "standby":
            return standby_availability(members, self.switch_reliability)
        return self._combine(members)

    def _combine(self, members: Floats) -> Floats:
        if self.redundancy == "series":
            return members.prod(axis=0)
        if self.redundancy == "parallel":
            return 1 - (1 - members).prod(axis=0)
        return k_of_n(members, self.required_units or len(members))


def stated_structures(register: pd.DataFrame) -> list[Structure]:
    """The structure that each row of a register states."""
    cells = (
        texts(register, "redundancy"),
        numbers(register, "required_units"),
        numbers(register, "switch_reliability"),
    )
    return [Structure.from_register(*row) for row in zip(*cells, strict=True)]


def structures_by_name(register: pd.DataFrame, key: str) -> dict[str, Structure]:
    return dict(zip(register[key], stated_structures(register), strict=True))


def k_of_n(members: Floats, required: int) -> Floats:
    """Chance that at least `required` work. Exact for unlike members, in n min(k, n-k+1) steps."""
    spare = len(members) - required
    if spare < required:
        return _at_most(1 - members, spare)
    return 1 - _at_most(members, required - 1)


def standby_reliability(members: Floats, hours: Floats, switch_reliability: float) -> Floats:
    """Cold standby: R(t) = R_1(t) + p * integral of R_rest(t - u) dF_1(u), for switch chance p.

    A waiting member does not age. `hours` rises from 0 and need not be even; between its points the
    cumulative hazard is taken as linear.
    """
    # Each pair of a time and an earlier step, with the hours left after the middle of that step.
    time, step = np.tril_indices(len(hours), -1)
    remaining = hours[time] - (hours[step] + hours[step + 1]) / 2
    firsts = np.flatnonzero(step == 0)

    def convolved(duty: Floats, rest: Floats) -> Floats:
        later = np.exp(np.interp(remaining, hours, np.log(np.maximum(rest, SMALLEST))))
        carried = np.add.reduceat(later * (duty[:-1] - duty[1:])[step], firsts)
        return duty + switch_reliability * (np.append(0, carried) + (1 - duty[0]) * rest)

    cases = members.reshape(len(members), -1, len(hours))
    rest = cases[-1]
    for duty in cases[-2::-1]:
        rest = np.array([convolved(*pair) for pair in zip(duty, rest, strict=True)])
    return np.minimum.accumulate(np.clip(rest, 0, 1), axis=-1).reshape(members.shape[1:])


def standby_availability(members: Floats, switch_reliability: float) -> Floats:
    """Cold standby, from each member's availability while on duty.

    With r = downtime / uptime of a member, the weight of "running with j under repair" is
    (p r)^j / j!, and each leads to a stop of weight r / (j + 1) if the changeover fails or no spare
    is left. A stop lasts until a repair ends. For alike members and exponential times this is
    exact (Erlang's loss formula at p = 1); for unlike ones, r^j is the mean product over j of them.
    """
    ratios = (1 - members) / np.maximum(members, 1e-12)
    count = len(members)
    products = np.zeros((count + 1, *members.shape[1:]))
    products[0] = 1
    sizes = np.arange(1, count + 1).reshape(-1, *[1] * (members.ndim - 1))
    for seen, ratio in enumerate(ratios, start=1):
        # The running mean of the products of j ratios, over j!.
        products[1:] = (products[1:] * (seen - sizes) + products[:-1] * ratio) / seen
    reached = products[1:] * switch_reliability ** (sizes - 1)
    return (1 + switch_reliability * reached[:-1].sum(axis=0)) / (1 + reached.sum(axis=0))


def _at_most(chances: Floats, most: int) -> Floats:
    """Chance that no more than `most` of the events happen."""
    exactly = np.zeros((most + 1, *chances.shape[1:]))
    exactly[0] = 1
    for chance in chances:
        exactly[1:] = exactly[1:] * (1 - chance) + exactly[:-1] * chance
        exactly[0] *= 1 - chance
    return np.clip(exactly.sum(axis=0), 0, 1)
