import numpy as np
import pytest
from scipy import stats

from wearline.transforms.availability.bounds import Estimate, Sample

LOGS = 3000
# Each has mean 2.
DURATIONS = {
    "exponential": lambda random, n: random.exponential(2, n),
    "lognormal": lambda random, n: random.lognormal(np.log(2) - 0.5, 1, n),
    "fixed": lambda random, n: np.full(n, 2.0),
}


def simulate(expected_outages, durations):
    random = np.random.default_rng(0)
    counts = random.poisson(expected_outages, LOGS)
    counts = counts[counts > 0]
    hours = DURATIONS[durations](random, counts.sum())
    log = np.repeat(np.arange(len(counts)), counts)
    return Sample(counts.astype(float), np.bincount(log, hours), np.bincount(log, hours**2))


def coverage(estimate, truth):
    return np.mean((estimate.lower <= truth) & (truth <= estimate.upper))


@pytest.mark.parametrize("durations", DURATIONS)
@pytest.mark.parametrize("outages", [5, 30, 300])
def test_bounds_cover_the_truth_in_simulated_logs(outages, durations):
    sample = simulate(outages, durations)
    assert coverage(sample.total(0.95), 2 * outages) > 0.92
    assert coverage(sample.excess(Estimate.exact(np.array(1.5)), 0.95), 0.5 * outages) > 0.92


def test_bounds_are_not_wider_than_needed_in_a_long_log():
    assert coverage(simulate(300, "exponential").total(0.8), 600) == pytest.approx(0.8, abs=0.03)


def test_one_outage_has_the_exponentials_chi_square_bounds():
    mean = Sample(np.array([1.0]), np.array([3.0]), np.array([9.0])).mean(0.9)
    assert [mean.lower[0], mean.upper[0]] == pytest.approx(6 / stats.chi2.ppf([0.95, 0.05], 2))
