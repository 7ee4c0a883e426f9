import numpy as np
import pytest

from wearline.schemas.errors import UsageError
from wearline.transforms.pm.policies.imperfect_pm import (
    imperfect_pm_reliability,
    minimal_repair_failures,
    pm_count,
)

# The fuel oil system's reliability, from Tables 1 and 2 of S. H. Nggada, "The Effect of Imperfect
# Preventive Maintenance on Component and System Reliability". After the time come Table 1 (no PM,
# then f = 0.565 and 0.865 at interval 120) and Table 2 (each f at intervals 120 and 180).
PUBLISHED = np.array([
    (0, 1, 1, 1, 1, 1, 1, 1),
    (60, 0.985703, 0.985703, 0.985703, 0.9857, 0.9857, 0.9857, 0.9857),
    (120, 0.944027, 0.944027, 0.944027, 0.94403, 0.94403, 0.94403, 0.94403),
    (180, 0.878447, 0.907549, 0.923326, 0.90755, 0.87845, 0.92333, 0.87845),
    (240, 0.794216, 0.84774, 0.877443, 0.84774, 0.83407, 0.87744, 0.85585),
    (300, 0.697676, 0.795026, 0.851563, 0.79503, 0.76951, 0.85156, 0.81017),
    (360, 0.595473, 0.724528, 0.802996, 0.72453, 0.68985, 0.803, 0.74517),
    (420, 0.493812, 0.663101, 0.773295, 0.6631, 0.63136, 0.7733, 0.7176),
    (480, 0.397882, 0.589847, 0.723574, 0.58985, 0.56162, 0.72357, 0.67146),
    (540, 0.311486, 0.527133, 0.691446, 0.52713, 0.48556, 0.69145, 0.61047),
    (600, 0.236928, 0.457986, 0.642021, 0.45799, 0.42891, 0.64202, 0.58112),
    (660, 0.1751, 0.399956, 0.608804, 0.39996, 0.36839, 0.6088, 0.53751),
    (720, 0.125732, 0.339686, 0.560964, 0.33969, 0.30768, 0.56096, 0.4831),
    (780, 0.0877205, 0.290144, 0.527874, 0.29014, 0.26281, 0.52787, 0.4546),
    (840, 0.0594631, 0.241128, 0.482694, 0.24113, 0.21841, 0.48269, 0.41569),
    (900, 0.0391639, 0.20166, 0.450764, 0.20166, 0.17662, 0.45076, 0.36937),
    (960, 0.0250621, 0.164183, 0.409066, 0.16418, 0.14623, 0.40907, 0.34363),
    (1020, 0.0155826, 0.134604, 0.379115, 0.1346, 0.11789, 0.37912, 0.31066),
    (1080, 0.0094136, 0.107501, 0.341459, 0.1075, 0.09257, 0.34146, 0.27294),
    (1140, 0.0055254, 0.0865121, 0.314078, 0.08651, 0.0745, 0.31408, 0.25106),
    (1200, 0.00315111, 0.0678738, 0.280771, 0.06787, 0.05845, 0.28077, 0.22443),
    (1260, 0.00174605, 0.0536944, 0.256327, 0.05369, 0.04472, 0.25633, 0.19499),
    (1320, 0.000940029, 0.0414479, 0.227447, 0.04145, 0.03509, 0.22745, 0.17735),
    (1380, 0.000491721, 0.0322819, 0.206106, 0.03228, 0.02689, 0.20611, 0.15679),
    (1440, 0.000249912, 0.0245585, 0.181543, 0.02456, 0.02012, 0.18154, 0.13473),
    (1500, 0.00012341, 0.0188621, 0.163299, 0.01886, 0.01545, 0.1633, 0.1212),
])  # fmt: skip
COLUMNS = [
    (np.inf, 1, 5e-7),
    (120, 0.565, 5e-7),
    (120, 0.865, 5e-7),
    (120, 0.565, 6e-6),
    (180, 0.565, 6e-6),
    (120, 0.865, 6e-6),
    (180, 0.865, 6e-6),
]


@pytest.mark.parametrize("index", range(len(COLUMNS)))
def test_nine_components_in_series_give_the_published_tables(index):
    interval, factor, tolerance = COLUMNS[index]
    found = imperfect_pm_reliability(PUBLISHED[:, 0], 2, 1500, interval, factor, form="paper")
    assert found**9 == pytest.approx(PUBLISHED[:, index + 1], abs=tolerance)


@pytest.mark.parametrize(
    ("factor", "expected"), [(0.565, [0.454244, 0.013384]), (0.865, [0.641773, 0.161162])]
)
def test_the_conditional_form_gives_the_reference_values(factor, expected):
    found = imperfect_pm_reliability([600, 1500], 2, 1500, 120, factor)
    assert found**9 == pytest.approx(expected, abs=5e-7)


def test_a_pm_that_does_nothing_helps_only_in_the_papers_form():
    assert imperfect_pm_reliability(3000, 2, 1500, 120, 0) == pytest.approx(np.exp(-4))
    paper = imperfect_pm_reliability(3000, 2, 1500, 120, 0, form="paper")
    assert paper == pytest.approx(0.365, abs=5e-4)


@pytest.mark.parametrize("form", ["conditional", "paper"])
def test_perfect_pm_gives_the_textbook_formula(form):
    found = imperfect_pm_reliability(1000, 2.5, 900, 300, 1, form=form)
    assert found == pytest.approx(np.exp(-3 * (300 / 900) ** 2.5 - (100 / 900) ** 2.5))


def test_very_many_intervals_match_the_plain_product():
    start = 0.4 * np.arange(5000)
    plain = np.exp(-(((start + 1) / 3000) ** 2.5 - (start / 3000) ** 2.5).sum())
    assert imperfect_pm_reliability(5000, 2.5, 3000, 1, 0.6) == pytest.approx(plain)


def test_nothing_fails_before_the_location():
    assert imperfect_pm_reliability(5000, 2, 100, 200, 1, location_hours=200) == 1
    shifted = imperfect_pm_reliability([150, 300], 2, 100, location_hours=200)
    assert shifted == pytest.approx([1, np.exp(-1)])


def test_expected_failures_match_the_plain_sum():
    random = np.random.default_rng(1)
    for factor in [0, 1, 1 - 1e-9, 1 - 1e-6, *random.uniform(0, 1, 60)]:
        shape, interval = random.uniform(1.05, 6), random.uniform(20, 1500)
        edges = np.append(np.arange(0, 9000, interval), 9000)
        start = (1 - factor) * edges[:-1]
        plain = (((start + np.diff(edges)) / 1000) ** shape - (start / 1000) ** shape).sum()
        found = minimal_repair_failures(9000, shape, 1000, interval, factor)
        assert found == pytest.approx(plain, rel=1e-5)


def test_no_pm_is_done_on_the_day_of_retirement():
    assert list(pm_count(1000, [250, 300, 1000 / 3, 1000, 2000])) == [3, 3, 2, 0, 0]


@pytest.mark.parametrize(
    "wrong",
    [{"hours": -1}, {"shape": 0}, {"interval_hours": 0}, {"improvement_factor": 2}, {"form": "x"}],
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(UsageError, match=next(iter(wrong))):
        imperfect_pm_reliability(**{"hours": 1, "shape": 2, "scale_hours": 10} | wrong)
