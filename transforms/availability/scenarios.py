"""Price a user's scenarios: Lane's parameters as measured, overlaid with those that it states."""

from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from wearline.schemas.settings.returns import Scenario
from wearline.schemas.terms import DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT, LANE_MODES
from wearline.transforms.availability import lane
from wearline.transforms.availability.bounds import Sample
from wearline.transforms.messages import availability as say

_DRAWS = 2000
_SUMS = [
    *("timed_outages", "downtime_hours", "downtime_squares"),
    *("diagnosis_hours", "diagnosed_downtime_hours"),
]


@dataclass(frozen=True)
class ScenarioReturn:
    action: str
    asset_type: str
    component: str
    action_kind: str
    availability_before: float
    availability_after: float
    availability_gain_lower: float
    availability_gain_upper: float
    outages: int
    assumption: str


@dataclass(frozen=True)
class PricedScenarios:
    """The returns, and for each scenario that could not be priced everywhere, the reason."""

    returns: list[ScenarioReturn]
    problems: list[say.ScenarioNotPriced]


def price_scenarios(
    scenarios: tuple[Scenario, ...],
    modes: pd.DataFrame,
    types: pd.DataFrame,
    groups: pd.DataFrame,
    confidence: float,
) -> PricedScenarios:
    """`types` has each asset type's `uptime_hours` and `availability`; `groups`, its components."""
    returns, problems = {}, []
    by_type = types.set_index("asset_type")
    for scenario in scenarios:
        failed = []
        try:
            targets = _targets(scenario, by_type.index, groups)
        except lane.CannotPriceError as error:
            problems.append(say.ScenarioNotPriced(scenario.name, (), str(error)))
            continue
        for asset_type, component in targets:
            key = (scenario.name, asset_type, component or DEFAULT_COMPONENT)
            measured = by_type.reindex([asset_type]).iloc[0]
            rows = modes[modes["asset_type"] == asset_type]
            rows = rows[rows["component"] == component] if component else rows
            try:
                if key in returns:
                    raise lane.CannotPriceError("An earlier one has its name. Rename one of them.")
                returns[key] = _price(key, scenario, rows, measured, confidence)
            except lane.CannotPriceError as error:
                failed.append((asset_type, error))
        if failed:
            names = tuple(asset_type for asset_type, _ in failed)
            problems.append(say.ScenarioNotPriced(scenario.name, names, str(failed[0][1])))
    return PricedScenarios(list(returns.values()), problems)


def _targets(
    scenario: Scenario, asset_types: pd.Index, groups: pd.DataFrame
) -> list[tuple[str, str | None]]:
    """The asset types and components that a scenario is about, spelled as the project does."""
    chosen = sorted(asset_types)
    if scenario.asset_type is not None:
        chosen = [name for name in chosen if name.casefold() == scenario.asset_type.casefold()]
    if not chosen and scenario.availability is not None:
        return [(scenario.asset_type or DEFAULT_ASSET_TYPE, scenario.component)]
    if not chosen:
        raise lane.CannotPriceError(_not_found("asset type", scenario.asset_type, asset_types))
    if scenario.component is None:
        return [(name, None) for name in chosen]

    groups = groups[groups["asset_type"].isin(chosen)]
    found = groups[groups["component"].str.casefold() == scenario.component.casefold()]
    if len(found):
        return sorted(zip(found["asset_type"], found["component"], strict=True))
    if scenario.before.stated():  # a kind of outage that the log does not tell apart
        return [(name, scenario.component) for name in chosen]
    raise lane.CannotPriceError(_not_found("component", scenario.component, groups["component"]))


def _not_found(what: str, name: str | None, known: pd.Index | pd.Series) -> str:
    if name is None:
        return "There are no assets yet. State its `availability` and its [scenario.before]."
    close = get_close_matches(name, list(known), n=1)
    advice = (
        f'Did you mean "{close[0]}"?' if close else "Use a name from the table lane_parameters."
    )
    return f'There is no {what} "{name}". {advice}'


def _price(
    key: tuple[str, str, str],
    scenario: Scenario,
    rows: pd.DataFrame,
    measured: pd.Series,
    confidence: float,
) -> ScenarioReturn:
    availability = scenario.availability or measured["availability"]
    if not availability > 0:
        raise lane.CannotPriceError("The log gives no availability. State its `availability`.")
    sums = rows.groupby("outage_mode")[_SUMS].sum().reindex(LANE_MODES, fill_value=0.0)
    uptime_hours = measured["uptime_hours"]

    j_before, j_after = _downtimes(scenario, _measure(sums, uptime_hours))
    result = lane.return_between(availability, float(j_before), float(j_after))

    j_before, j_after = _downtimes(scenario, _measure(sums, uptime_hours, np.random.default_rng(0)))
    gains = 1 / (1 + result.j_rest + j_after) - 1 / (1 + result.j_rest + j_before)
    is_measured = gains.ndim > 0
    lower, upper = np.quantile(gains, [(1 - confidence) / 2, (1 + confidence) / 2])
    stated = tuple(scenario.after.stated().items())
    return ScenarioReturn(
        *key,
        action_kind=scenario.kind,
        availability_before=result.availability_before,
        availability_after=result.availability_after,
        availability_gain_lower=min(lower, result.gain) if is_measured else np.nan,
        availability_gain_upper=max(upper, result.gain) if is_measured else np.nan,
        outages=int(sums["timed_outages"].sum()) if is_measured else 0,
        assumption=say.ScenarioHolds(
            stated, result.j_before, result.j_after, is_measured
        ).sentence(),
    )


def _downtimes(scenario: Scenario, measured: lane.Values) -> tuple[np.ndarray, np.ndarray]:
    before = lane.changed(measured, scenario.before)
    downtimes = []
    for values, block in ((before, "before"), (lane.changed(before, scenario.after), "after")):
        try:
            downtimes.append(lane.total_downtime(values))
        except lane.CannotPriceError as error:
            raise lane.CannotPriceError(
                f"{error} The outages of known mode in the log do not give that: state it under "
                f"[scenario.{block}]."
            ) from None
    return downtimes[0], downtimes[1]


def _measure(
    sums: pd.DataFrame, uptime_hours: float, random: np.random.Generator | None = None
) -> lane.Values:
    """Lane's parameters from each mode's sums; with `random`, draws of what they might truly be."""
    seen = sums[sums["timed_outages"] > 0]
    if seen.empty or not uptime_hours > 0:
        return {}
    counts, values = {}, {}
    for mode, (count, hours, squares, diagnosis, diagnosed) in zip(
        seen.index, seen.to_numpy(float), strict=True
    ):
        counts[mode], mean = count, hours / count
        if random:
            shape = Sample(count, hours, squares).gamma_shape()
            counts[mode] = random.gamma(count, size=_DRAWS)
            mean = mean * shape / random.gamma(shape, size=_DRAWS)
        values[mode] = mean
        if len(parts := lane.DURATIONS[mode]) == 2 and diagnosed > 0:
            values[parts[0]] = mean * diagnosis / diagnosed
            values[parts[1]] = mean - values[parts[0]]
    rate = sum(counts.values()) / uptime_hours
    return {**values, **lane.shares_from_counts(counts), "outage_rate_per_hour": rate}
