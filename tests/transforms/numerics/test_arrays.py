import numpy as np

from wearline.transforms.numerics.arrays import Segments, order_by


def test_rows_are_ordered_by_codes_and_then_by_any_whole_number():
    random = np.random.default_rng(1)
    group, unit = random.integers(0, 4, 500), random.integers(2**31 - 9, 2**31, 500)
    sequence = random.integers(-(2**63), 2**63 - 1, 500)
    assert list(order_by(group, unit, sequence)) == list(np.lexsort((sequence, unit, group)))
    assert order_by(group[:0], sequence[:0]).size == 0


def test_groups_are_picked_in_any_order_and_summed_along_the_last_axis():
    picked, rows = Segments(np.array([2, 0, 3])).pick(np.array([2, 1, 0, 2]))
    assert list(rows) == [2, 3, 4, 0, 1, 2, 3, 4]
    assert picked.sum(np.array([rows, rows > 0])).tolist() == [[9, 0, 1, 9], [3, 0, 1, 3]]
