"""Bad actors and repeats, from their SQL models to their verdicts, on synthetic fleets."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from wearline.dbt_like_sql.catalogue import our_models
from wearline.transforms.losses.chance import judge_assets, judge_repeats

ASSETS, YEARS = 10, 3


def fleet(random, rate=lambda asset, year: 20, burst=1, types=1):
    counts = [
        (f"T{kind}", f"T{kind}-{asset}", year, random.poisson(rate(asset, year) / burst))
        for kind in range(types)
        for asset in range(ASSETS)
        for year in range(YEARS)
    ]
    watched = pd.DataFrame(counts, columns=["asset_type", "asset_id", "years_back", "jobs"])
    jobs = watched.loc[watched.index.repeat(watched.pop("jobs"))].reset_index(drop=True)
    jobs["day"] = 365 * (YEARS - jobs.years_back + random.uniform(size=len(jobs)))
    jobs = pd.concat([jobs.assign(day=jobs.day + 0.4 * step) for step in range(burst)])
    return watched, jobs.assign(cost=random.lognormal(6, 1.5, len(jobs))).reset_index(drop=True)


def model(name, watched, jobs):
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.register("watched", watched)
        connection.register("jobs", jobs)
        connection.execute("""
            create schema computed;
            create table computed.mode_params as select 168.0::double as repeat_hours;
            create table int_assets_quiet (asset_id varchar);
            create table int_years_watched as
                select *, 8760.0::double as observed_hours, observed_hours as operating_hours,
                    false as is_timed, true as is_recent
                from watched;
            create table int_jobs_charged as
                select *, 'reactive' as work, asset_type as component, true as is_recent,
                    row_number() over () as outage_id, null::double as downtime_hours,
                    to_timestamp(day * 86400) as started_at,
                    day - lag(day) over (partition by asset_id order by day) <= 7 as is_repeat
                from jobs
        """)
        return connection.sql(our_models()[name].select).df()


def bad_actors(watched, jobs):
    rows = judge_assets(model("int_assets_compared", watched, jobs), ASSETS)
    return rows[rows.is_bad_actor]


@pytest.mark.parametrize("burst", [1, 4])
def test_like_assets_seldom_give_a_bad_actor(burst):
    named = bad_actors(*fleet(np.random.default_rng(1), burst=burst, types=200))
    assert named.asset_type.nunique() / 200 <= 0.08


def test_an_asset_that_fails_three_times_as_often_is_named_and_measured():
    watched, jobs = fleet(np.random.default_rng(2), lambda asset, year: 60 if asset == 3 else 20)
    row = bad_actors(watched, jobs).set_index("measure").loc["jobs"]
    counts = jobs.asset_id.value_counts()
    assert (row.asset_id, row.loss) == ("T0-3", counts["T0-3"])
    assert row.expected_loss == pytest.approx(counts.drop("T0-3").mean())


def test_one_huge_job_makes_no_bad_actor():
    watched, jobs = fleet(np.random.default_rng(3))
    jobs.loc[0, "cost"] = 100 * jobs.cost.sum()
    assert bad_actors(watched, jobs).empty


def test_an_asset_that_ran_only_in_a_bad_year_is_no_bad_actor():
    watched, jobs = fleet(np.random.default_rng(4), lambda asset, year: 100 if year == 0 else 10)
    present = "asset_id != 'T0-0' or years_back == 0"
    assert bad_actors(watched.query(present), jobs.query(present)).empty


def test_chance_explains_the_repeats_of_random_failures_even_on_unlike_assets():
    watched, jobs = fleet(np.random.default_rng(5), lambda asset, year: 4 + 6 * asset, types=30)
    rows = judge_repeats(model("int_repeats_counted", watched, jobs))
    assert rows.repeats.sum() == pytest.approx(rows.expected_repeats.sum(), rel=0.03)
    assert not rows.is_beyond_chance.any()


def test_repairs_that_come_back_are_found():
    watched, jobs = fleet(np.random.default_rng(6), lambda asset, year: 6, burst=2)
    assert judge_repeats(model("int_repeats_counted", watched, jobs)).is_beyond_chance.all()
