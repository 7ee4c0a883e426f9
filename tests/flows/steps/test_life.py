from datetime import datetime, timedelta

import numpy as np
import pytest

from benchmarks.coverage import fit_logs, summarise, write_logs
from wearline.api.life import AssetRecord, build_lifetimes

MARTS = (
    *("lifetimes", "life_models", "component_ages", "life_curves", "life_trends", "bad_assets"),
    *("engine_agreement", "life_effects", "repair_time_models", "expert_pools"),
)
SETTINGS = "observed_from = 2024-01-01\n[life]\nchecked_groups = 0\nplotted_groups = 0\n"
FAIL, PM = "corrective,", "preventive,"


def at(hours):
    return (datetime(2024, 1, 1) + timedelta(hours=float(hours))).isoformat()


def write_log(plant, rows):
    """Each row: asset, component, start, end, kind and mode, and perhaps a meter reading."""
    lines = ["event_id,asset_id,component,started_at,ended_at,kind,outage_mode,meter_hours"]
    for number, (asset, component, start, end, kind, *meter) in enumerate(rows):
        reading = meter[0] if meter else ""
        lines.append(f"{number},{asset},{component},{at(start)},{at(end)},{kind},{reading}")
    plant.write("inbox/log.csv", "\n".join(lines) + "\n")


@pytest.fixture(scope="module")
def by_hand(make_plant):
    """One asset type for each rule, observed for 1,000 hours."""
    plant = make_plant()
    plant.write("wearline.toml", SETTINGS)
    in_service = dict.fromkeys(("new", "minimal", "partial", "meter", "half", "idle"), at(0))
    in_service |= {"old": "", "ageless": "", "dated": "", "aged": at(-500), "retired": at(0)}
    extra = {"half": "0.5,", "retired": f",{at(600)}"}
    lines = [f"{name},{name},{day},{extra.get(name, ',')}" for name, day in in_service.items()]
    header = "asset_id,asset_type,in_service_at,utilisation,retired_at"
    plant.write("registers/assets.csv", "\n".join([header, *lines]))
    plant.write(
        "registers/components.csv",
        """
        asset_type,component,repair,improvement_factor,parent
        minimal,seal,minimal,,
        aged,seal,minimal,,
        ageless,seal,minimal,,
        partial,seal,replace,0.75,
        idle,seal,,,wet end
        idle,board,,,
        """,
    )
    plant.write(
        "registers/parts.csv",
        "asset_type,component,part_type,quantity,failures_per_million_hours\nidle,board,chip,20,0.5\n",
    )
    write_log(
        plant,
        [
            ("new", "seal", 100, 110, FAIL),
            ("new", "seal", 105, 110, FAIL),
            ("new", "seal", 200, 210, "corrective,reset_okay"),
            ("new", "seal", 300, 310, "inspection,"),
            ("new", "belt", 400, 410, PM),
            ("new", "seal", 500, 510, PM),
            ("old", "seal", 0, 10, FAIL),
            ("old", "seal", 310, 320, FAIL),
            ("dated", "seal", -110, -100, PM),
            ("dated", "seal", 300, 310, FAIL),
            *[(name, "seal", 200, 210, FAIL) for name in ("minimal", "aged", "half", "retired")],
            ("minimal", "seal", 510, 520, PM),
            *[("ageless", "seal", 150 * n, 150 * n + 2**n, FAIL) for n in range(1, 6)],
            ("partial", "seal", 400, 410, PM),
            ("partial", "seal", 610, 620, PM),
            ("partial", "seal", 720, 730, FAIL),
            ("meter", "seal", 400, 410, FAIL, 100),
            ("meter", "seal", 810, 820, FAIL, 200),
        ],
    )
    plant.run(as_of=at(1000), until="fit_lives")
    return plant


@pytest.mark.parametrize(
    ("asset", "expected"),
    [
        # Two rows make one failure; a reset, an inspection and another part's PM renew nothing.
        (
            "new",
            [
                (0, 100, "failure", True),
                (0, 360, "preventive", True),
                (0, 490, "still_running", True),
            ],
        ),
        (
            "old",
            [(0, 0, "failure", False), (0, 300, "failure", True), (0, 680, "still_running", True)],
        ),
        # Hours before the window count at the asset's usage within it, here 0.99.
        ("dated", [(99, 399, "failure", True), (0, 690, "still_running", True)]),
        (
            "minimal",
            [
                (0, 200, "failure", True),
                (200, 500, "preventive", True),
                (0, 480, "still_running", True),
            ],
        ),
        ("aged", [(495, 695, "failure", True), (695, 1485, "still_running", True)]),
        (
            "partial",
            [
                (0, 400, "preventive", True),
                (100, 300, "preventive", True),
                (150, 250, "failure", True),
                (0, 270, "still_running", True),
            ],
        ),
        (
            "meter",
            [(0, 100, "failure", True), (0, 100, "failure", True), (0, 45, "still_running", True)],
        ),
        ("half", [(0, 100, "failure", True), (0, 395, "still_running", True)]),
        ("retired", [(0, 200, "failure", True), (0, 390, "retired", True)]),
    ],
)
def test_lifetimes_by_hand(by_hand, asset, expected):
    found = by_hand.query(
        "select entry_hours, exit_hours, end_reason, age_known from lifetimes "
        "where asset_id = ? and component = 'seal' order by ended_at",
        [asset],
    )
    assert list(found.round(6).itertuples(index=False, name=None)) == expected


def test_a_lifetime_leads_back_to_its_row(by_hand):
    found = by_hand.query("select * from lifetimes where asset_id = 'new' and failed")
    assert (found.file.item(), found.row_number.item()) == ("log.csv", 2)


def test_present_ages(by_hand):
    ages = by_hand.query("select * from component_ages where component = 'seal'")
    ages = ages.set_index("asset_id")
    assert "retired" not in ages.index
    assert ages.loc["partial", ["age_hours", "hours_since_pm", "failures"]].tolist() == [
        270,
        370,
        1,
    ]
    assert ages.hours_since_pm["dated"] == 1089
    assert np.isnan(ages.hours_since_pm["old"])
    assert not ages.age_known["ageless"]


def test_each_model_says_what_it_rests_on(by_hand):
    models = by_hand.query("select * from life_models").set_index(["asset_type", "component"])
    board, seal, assembly = (models.loc["idle", name] for name in ("board", "seal", "wet end"))
    assert (board.basis, board.prior_mean_life_hours) == ("parts_count", pytest.approx(100_000))
    assert board.mean_life_hours == pytest.approx(101_000)
    assert (seal.basis, seal.mean_life_lower_hours) == ("none", pytest.approx(1000 / np.log(10)))
    assert "assembly" in assembly.reason
    assert np.isnan(assembly.mean_life_lower_hours)
    ageless = models.loc["ageless", "seal"]
    assert (ageless.distribution, ageless.failures) == ("exponential", 5)
    assert np.isnan(ageless.weibull_shape)
    assert "in_service_at" in ageless.reason


def test_repair_times_are_the_lognormal_closed_form(by_hand):
    (model,) = by_hand.query("select * from repair_time_models").itertuples()
    assert (model.median_hours, model.log_sigma) == pytest.approx((8, np.log(2) * 2**0.5))


def test_sql_lifetimes_match_the_python_ones_on_random_logs(plant):
    rng = np.random.default_rng(0)
    cases = [(r, f, new) for r in ("replace", "minimal") for f in (0, 0.6, 1) for new in (0, 1)]
    rows, records = [], []
    for name, (_, _, new) in enumerate(cases):
        failures, pms = (10.0 * rng.choice(40, 9, replace=False) for _ in range(2))
        rows += [(name, "seal", hour, hour, FAIL) for hour in failures]
        rows += [(name, "seal", hour, hour, PM) for hour in pms]
        records.append(AssetRecord(400, failures, pms, bool(new)))
    write_log(plant, rows)
    plant.write("wearline.toml", SETTINGS)
    assets = (f"{name},{name},{at(0) if case[2] else ''}" for name, case in enumerate(cases))
    parts = (f"{name},seal,{repair},{factor}" for name, (repair, factor, _) in enumerate(cases))
    plant.write("registers/assets.csv", "\n".join(["asset_id,asset_type,in_service_at", *assets]))
    header = "asset_type,component,repair,improvement_factor"
    plant.write("registers/components.csv", "\n".join([header, *parts]))
    plant.run(as_of=at(400), until="fit_lives")
    found = plant.query("select *, exit_hours as hours from lifetimes order by ended_at")
    columns = ["entry_hours", "hours", "failed", "age_known"]
    for name, (repair, factor, _) in enumerate(cases):
        expected = build_lifetimes([records[name]], repair=repair, improvement_factor=factor)
        own = found[found.asset_id == str(name)]
        np.testing.assert_allclose(own[columns].astype(float), expected[columns].astype(float))


def test_failures_on_one_date_are_one(plant):
    plant.write(
        "inbox/log.csv",
        """
        asset_id,started_at,description
        A,2024-01-01,replaced hose
        A,2024-01-11,replaced hose
        A,2024-01-11,replaced second hose
        A,2024-01-31,replaced hose
        """,
    )
    plant.run(until="fit_lives")
    assert plant.query("select exit_hours from lifetimes where failed").exit_hours.tolist() == [
        0,
        240,
        480,
    ]


@pytest.mark.parametrize(
    ("name", "text", "models"),
    [
        ("registers/experts.csv", "asset_type,component,expert,mean_life_hours\np,s,a,900\n", 1),
        ("inbox/log.csv", "asset_id,started_at\nA,2024-01-01 10:00\n", 1),
        ("registers/asset_types.csv", "asset_type\npump\n", 0),
    ],
)
def test_next_to_no_data_still_gives_every_mart(plant, name, text, models):
    plant.write(name, text)
    plant.run(until="fit_lives")
    sizes = {mart: len(plant.query(f"select * from {mart}")) for mart in MARTS}
    assert sizes["life_models"] == models


def test_the_libraries_check_the_run_and_a_disagreement_is_a_warning(plant):
    hours = np.cumsum(np.random.default_rng(1).weibull(3, 25) * 100).round()
    write_log(plant, [("A", "seal", hour, hour + 1, FAIL) for hour in hours])
    plant.run(until="fit_lives")
    first = {mart: plant.query(f"select * from {mart}") for mart in MARTS}
    assert first["engine_agreement"].status.tolist() == ["agrees", "agrees"]
    assert set(first["life_curves"].curve) == {
        "kaplan_meier",
        "probability_plot",
        "mean_cumulative",
    }
    plant.write("wearline.toml", '[life]\nagreement_tolerance = 1e-15\nengine = "lifelines"\n')
    build = plant.run(until="fit_lives")
    assert any("disagrees" in note.message and note.severity == "warning" for note in build.notes)
    shape = plant.query("select weibull_shape from life_models").weibull_shape.item()
    assert shape == first["engine_agreement"].engine_shape[0]
    assert plant.query("select observed from life_curves").observed.equals(
        first["life_curves"].observed
    )


def test_the_example_plants_planted_faults_are_found(example):
    assert example.query("select asset_id from bad_assets").asset_id.tolist() == ["P-107"]
    assert (
        "P-107"
        in example.query("select * from life_models where component = 'coupling'").warning.item()
    )
    (effect,) = example.query("select * from life_effects where changes_life").itertuples()
    assert (effect.component, effect.factor) == ("pressure transmitter", "make")


def test_bounds_cover_the_true_shape_from_logs_to_models(tmp_path):
    write_logs(tmp_path, failures=[30], replicates=400)
    table = summarise(fit_logs(tmp_path))
    assert len(table) == 5
    assert table.covered_pct.between(92, 98).all(), table


def test_experts_with_no_weight_are_not_dropped_in_silence(plant):
    plant.write(
        "registers/experts.csv",
        "asset_type,component,expert,mean_life_hours,quality_pct\npump,seal,A,900,0\n",
    )
    plant.run(until="fit_lives")
    assert "seal" in plant.query("from notes where topic = 'priors'").message.item()
