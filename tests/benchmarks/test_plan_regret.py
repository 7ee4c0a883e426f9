from benchmarks.plan_regret import AS_OF, TARGET_PCT, regrets, write_project


def test_plans_from_thirty_failures_cost_little_more_than_the_best(plant):
    truth = write_project(plant.root, plants=30, least_failures=30, seed=0)
    plant.run(as_of=AS_OF, until="plan_maintenance")
    assert plant.query("select min(failures) as least from life_models").least[0] >= 30
    found = regrets(truth, plant.query("select * from pm_policies"))
    # A single plant can miss, when its few failures leave a real saving in doubt.
    assert found["plan"].mean() < TARGET_PCT
    assert (found["plan"] < TARGET_PCT).mean() >= 0.8
    assert found["no PM"].median() > 10 * TARGET_PCT
