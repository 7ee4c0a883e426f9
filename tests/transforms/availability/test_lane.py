import numpy as np
import pytest
from pydantic import ValidationError

import wearline
from wearline.schemas.errors import UsageError
from wearline.schemas.terms import LANE_MODES

BY_HAND = wearline.LaneParameters(rate=1e-4, e=0, a=0.8, theta2=0.04, theta6=0.04, mu6=0.015)
WITH_SENSORS = wearline.LaneParameters(
    rate=1.1e-4, e=1, r=0.9, c=0.9, m=0.05, alpha1=0.2, theta3=0.8, mu4=0.02, theta5=0.02, mu5=0.2
)


def test_boiler_feed_pump_with_the_papers_j():
    result = wearline.availability_return(0.95, BY_HAND, wearline.LaneParameters(j=5.052e-3))
    assert result.j_before == pytest.approx(7.8333e-3, abs=5e-8)
    assert result.j_rest == pytest.approx(0.044798, abs=5e-7)
    assert result.availability_after == pytest.approx(0.952517, abs=5e-7)
    assert result.gain == pytest.approx(0.002517, abs=5e-7)


def test_boiler_feed_pump_with_the_papers_table_2():
    result = wearline.availability_return(0.95, BY_HAND, WITH_SENSORS)
    assert result.j_after == pytest.approx(4.5478e-3, abs=6e-8)
    assert result.availability_after == pytest.approx(0.952974, abs=5e-7)


def test_removing_the_sensors_again_is_a_negative_return():
    fitted = wearline.availability_return(0.95, BY_HAND, WITH_SENSORS)
    removed = wearline.availability_return(fitted.availability_after, WITH_SENSORS, BY_HAND)
    assert removed.gain == pytest.approx(-fitted.gain)


def test_availability_matches_the_steady_state_of_lanes_markov_chain():
    e, r, c, m, a, rate = 0.7, 0.8, 0.6, 0.3, 0.9, 0.01
    rates = {"alpha1": 2, "theta2": 0.5, "theta3": 1, "mu4": 0.1}
    rates |= {"theta5": 0.2, "mu5": 0.3, "theta6": 0.15, "mu6": 0.05}
    flow = np.zeros((9, 9))
    flow[0, [1, 2, 3]] = e * r * (1 - c), (1 - e) * (1 - a), e * (1 - r) * (1 - m)
    flow[0, [4, 5, 7]] = e * r * c, e * (1 - r) * m, (1 - e) * a
    flow[0] *= rate
    flow[range(1, 9), [0, 0, 0, 0, 6, 0, 8, 0]] = list(rates.values())
    balance = np.vstack([(flow - np.diag(flow.sum(axis=1))).T, np.ones(9)])
    steady = np.linalg.lstsq(balance, np.eye(10)[9])[0]

    parameters = wearline.LaneParameters(rate=rate, e=e, r=r, c=c, m=m, a=a, **rates)
    assert 1 / (1 + sum(wearline.downtime_by_mode(parameters).values())) == pytest.approx(steady[0])


def test_shares_give_the_counts_back():
    for counts in np.random.default_rng(0).integers(0, 4, size=(100, 6)) + np.eye(6, dtype=int)[0]:
        shares = wearline.lane_shares(dict(zip(LANE_MODES, counts, strict=True)))
        ones = {"alpha1": 1, "theta2": 1, "theta3": 1, "mu4": 1}
        ones |= dict.fromkeys(["theta5", "mu5", "theta6", "mu6"], 2)
        parameters = wearline.LaneParameters(rate=float(counts.sum()), **shares, **ones)
        assert list(wearline.downtime_by_mode(parameters).values()) == pytest.approx(counts)


def test_missing_parameters_are_named_together():
    with pytest.raises(UsageError, match=r"right_indication_share.*reset_hours"):
        wearline.availability_return(0.95, BY_HAND, wearline.LaneParameters(e=1))


def test_a_component_cannot_be_down_longer_than_its_asset():
    with pytest.raises(UsageError, match="down for longer"):
        wearline.availability_return(0.999, BY_HAND, WITH_SENSORS)


@pytest.mark.parametrize(
    "given", [{"e": 1.2}, {"mu4": 0}, {"e": 1, "indicated_share": 1}, {"j": 0.1, "e": 1}, {"z": 1}]
)
def test_impossible_parameters_are_refused(given):
    with pytest.raises(ValidationError):
        wearline.LaneParameters(**given)
