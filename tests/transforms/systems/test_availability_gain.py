"""A return carried through redundancy, against hand calculation."""

import numpy as np
import pandas as pd
import pytest

from wearline.transforms.systems.availability_gain import system_gains

CHANGES = pd.DataFrame(
    {"asset_type": ["pump", "crane"], "availability_before": 0.9, "availability_after": 0.95},
    index=["better pumps", "better cranes"],
)


def carried(availability, types="pump", utilisation=None, **structure):
    members = pd.DataFrame(
        {
            "system": "s",
            "asset_type": types,
            "availability": availability,
            "utilisation": utilisation,
        }
    )
    result = system_gains(CHANGES, members, pd.DataFrame([{"system": "s", **structure}]))
    assert result["change"].tolist() == ["better pumps"]
    return result.iloc[0, 2:].tolist()


def test_only_assets_of_the_type_change():
    assert carried([0.9, 0.8], ["pump", "fan"]) == pytest.approx([0.72, 0.76])


def test_redundancy_hides_most_of_a_return():
    assert carried([0.9, 0.9], redundancy="parallel") == pytest.approx([0.99, 0.9975])
    assert carried([0.9] * 3, redundancy="k_of_n", required_units=2) == pytest.approx(
        [0.972, 0.99275]
    )


def test_a_worse_asset_gains_in_proportion():
    assert carried([0.5]) == pytest.approx([0.5, 19 / 28])


def test_standby_members_that_take_turns_are_judged_on_duty():
    ratio = 2 / 9
    before, _ = carried([0.9, 0.9], utilisation=0.5, redundancy="standby")
    assert before == pytest.approx((1 + ratio) / (1 + ratio + ratio**2 / 2))


def test_what_cannot_be_known_is_nan():
    assert np.isnan(carried([0.9, np.nan], redundancy="parallel")).all()
    assert np.isnan(carried([0.9], redundancy="k_of_n", required_units=2)).all()
