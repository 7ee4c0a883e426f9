from datetime import date, timedelta

import numpy as np

from wearline.transforms.pm.schedule.due_dates import group_into_visits, next_pm_due


def test_reference_due_dates():
    done, interval = date(2024, 5, 28), timedelta(days=90)
    assert next_pm_due(done, interval) == date(2024, 8, 26)
    assert next_pm_due(done, interval, fixed_from=date(2024, 6, 1)) == date(2024, 8, 30)
    assert next_pm_due(date(2024, 6, 9), interval, date(2024, 3, 3)) == date(2024, 8, 30)


def test_work_is_brought_forward_within_its_slack_and_never_put_off():
    asset = np.array([1, 1, 1, 1, 2])
    due, slack = np.array([10.0, 30, 50, 60, 55]), np.array([5.0, 5, 45, 20, 50])
    number, at = group_into_visits(asset, due, slack)
    assert list(number) == [1, 2, 1, 3, 1]
    assert list(at) == [10, 30, 10, 60, 55]
