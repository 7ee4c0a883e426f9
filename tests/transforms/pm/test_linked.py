import pandas as pd
import pytest

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.pm.optimise.linked import compare_strategies, linked_groups, linked_table
from wearline.transforms.pm.plan import make_plan

PART = {
    "asset_type": "pump",
    "weibull_shape": 4,
    "weibull_scale_hours": 1000,
    "planned_cost": 40,
    "failure_cost": 1000,
    "visit_cost": 900,
}


def groups_of(rows, **settings):
    settings = PmSettings(**settings)
    return linked_groups(make_plan(pd.DataFrame(rows), settings), settings)


def parts(group, count=3, **changes):
    return [
        PART | {"component": f"{group}{number}", "linked_group": group} | changes
        for number in range(count)
    ]


def test_cheap_parts_with_dear_failures_are_changed_together():
    groups, _ = groups_of(parts("a", visit_cost=5000))
    table = linked_table(compare_strategies(groups)).set_index("strategy")
    assert table.index[table.is_chosen][0].startswith("together")
    # Run to failure apart: 3 failures a mean life. Together: one failure and two PMs, sooner.
    assert table.cost_per_hour["separate"] == pytest.approx(3 * 1000 / 906.40, rel=0.01)
    assert table.cost_per_hour["together"] == pytest.approx(1080 * 3**0.25 / 906.40, rel=0.01)


def test_dear_parts_are_left_apart():
    groups, _ = groups_of(parts("a", planned_cost=990))
    table = linked_table(compare_strategies(groups))
    assert list(table.strategy[table.is_chosen]) == ["separate"]


def test_results_do_not_depend_on_the_partition():
    groups, _ = groups_of(parts("a", 2) + parts("b", 2))
    apart = compare_strategies(groups[1:]) + compare_strategies(groups[:1])
    assert linked_table(apart).equals(linked_table(compare_strategies(groups)))


def test_groups_left_out_say_why():
    rows = parts("a", failures=9) + parts("b", failures=50) + parts("c", weibull_shape=1)
    groups, skipped = groups_of(rows, max_linked_groups=1)
    assert [group.linked_group for group in groups] == ["b"]
    reasons = {row.linked_group: row.reason for row in linked_table([], skipped).itertuples()}
    assert "max_linked_groups" in reasons["a"]
    assert "wear-out" in reasons["c"]
