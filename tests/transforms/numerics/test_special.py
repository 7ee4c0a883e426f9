"""Our special functions against SciPy's and NumPy's."""

import numpy as np
from scipy import special

from wearline.transforms.numerics.special import (
    GammaQuantiles,
    gamma_above,
    gamma_below,
    log_add_exp,
    log_gamma,
)

ORDERS = np.append(np.geomspace(1e-4, 300, 120), np.nan)[:, None]
ARGUMENTS = np.concatenate([np.geomspace(1e-20, 1e4, 200), np.linspace(0, 6, 61), [np.inf, np.nan]])


def test_the_incomplete_gamma_functions_are_scipys():
    for ours, theirs in ((gamma_below, special.gammainc), (gamma_above, special.gammaincc)):
        expected = theirs(ORDERS, ARGUMENTS)
        np.testing.assert_allclose(ours(ORDERS, ARGUMENTS), expected, rtol=2e-11, atol=1e-290)
        np.testing.assert_allclose(
            ours(ORDERS.T, (ARGUMENTS + 0 * ORDERS).T), ours(ORDERS, ARGUMENTS).T
        )
        for x in (1, 9):
            np.testing.assert_allclose(ours(2, x), theirs(2, x), rtol=1e-13)
        assert ours(np.empty(0), 1.0).shape == (0,)


def test_a_value_does_not_depend_on_those_beside_it():
    together = gamma_below(ORDERS, ARGUMENTS)
    np.testing.assert_array_equal(
        gamma_below(ORDERS[60], ARGUMENTS[170:175]), together[60, 170:175]
    )


def test_the_log_of_the_gamma_function_is_scipys():
    x = np.append(np.geomspace(1e-200, 1e200, 4001), [np.inf, np.nan])
    np.testing.assert_allclose(log_gamma(x), special.gammaln(x), rtol=1e-13, atol=1e-13)


def test_gamma_quantiles_are_scipys_at_any_order():
    shares = np.array([0.005, 0.3, 0.5, 0.995])
    order = np.append(np.geomspace(0.1, 1e7, 200), np.nan)[:, None] * np.ones(4)
    expected = np.log(special.gammaincinv(order, shares) / order)
    np.testing.assert_allclose(GammaQuantiles.at(shares).logs(order), expected, atol=1e-11)


def test_adding_in_logs_is_numpys():
    values = np.array([-np.inf, -1e4, -30, -1e-9, 0, 2.5, 800, np.inf, np.nan])
    with np.errstate(invalid="ignore"):
        expected = np.logaddexp(values[:, None], values)
    np.testing.assert_allclose(log_add_exp(values[:, None], values), expected, rtol=1e-15)
