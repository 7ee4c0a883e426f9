"""What a run makes of a log that has nothing but text. The log is synthetic."""

import csv
import io
import shutil
from datetime import date, timedelta

import pytest

from tests.interface import RELEASED
from wearline.schemas.errors import UsageError

PUMPS = ["Feed pump 1", "Feed pump 2", "Feed pump 3"]
REPEATED = [
    "Mech seal leaking, replaced",
    "replace mechanical seal",
    "DE brg noisy - c/o bearing",
    "NDE bearing seized",
    "Flux gizmo rattling",
]
ONCE = [
    *("Coupling cracked", "Gearbox noisy", "V-belt snapped", "pulley loose", "sprocket worn"),
    *("Inspect coupling, no cracks found", "Grease bearings", "Upgrade guard"),
    *("Scheduled replacement of mech seal", "flux gizmo rattling badly today", "see long text"),
]


def log(texts=None):
    jobs = [(pump, text) for text in REPEATED for pump in PUMPS * 2]
    jobs += [(PUMPS[0], text) for text in ONCE]
    jobs += [("Air compressor 1", "Unloader stuck"), ("Air compressor 2", "Flux gizmo rattling")]
    if texts:
        jobs = [(PUMPS[at % 3], text) for at, text in enumerate(texts)]
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["event_id", "asset_id", "started_at", "duration_hours", "description", "cost"])
    for at, (asset, text) in enumerate(jobs):
        day = date(2023, 1, 1) + timedelta(days=at * 17 % len(jobs) * 10)
        writer.writerow([at, asset, f"{day} 08:00", 2, text, 9000 if "gizmo" in text else 100])
    return file.getvalue()


def by_text(plant, columns, asset_type="pump"):
    rows = plant.query(
        f"select distinct description, {columns} from events where asset_type = ?", [asset_type]
    )
    assert rows.description.is_unique
    rows = rows.astype(object).where(rows.notna(), None)
    return {text: tuple(rest) for text, *rest in rows.itertuples(index=False)}


def codes(plant):
    return set(plant.query("select code from computed.notes").code)


def read(plant, texts=None):
    plant.write("inbox/orders.csv", log(texts))
    plant.run(until="settle_lifetimes")
    return plant


@pytest.fixture(scope="module")
def alone(make_plant):
    plant = make_plant()
    plant.write("inbox/orders.csv", log())
    plant.run()
    return plant


def test_each_order_has_its_item_action_and_fault_with_the_words_that_decided(alone):
    found = by_text(alone, "item, work_action, failure_mode, text_evidence")
    assert found["DE brg noisy - c/o bearing"] == (
        "bearing",
        "replace",
        "noise",
        "noisy; c/o; bearing",
    )
    assert found["Inspect coupling, no cracks found"][:3] == ("coupling", "inspect", None)
    assert found["see long text"] == (None, None, None, None)


def test_items_become_components_and_rare_ones_share_their_systems(alone):
    found = by_text(alone, "component")
    assert found["Mech seal leaking, replaced"] == found["replace mechanical seal"] == ("seal",)
    assert found["NDE bearing seized"] == ("bearing",)
    assert found["Gearbox noisy"] == found["pulley loose"] == ("drive train, other parts",)
    assert found["see long text"] == ("whole asset",)
    fitted = alone.query("from life_models where asset_type = 'pump'").set_index("component")
    assert fitted.failures[["seal", "bearing"]].tolist() == [12, 12]


def test_types_come_from_names(alone):
    types = alone.query("select asset_type, count(*) from assets group by 1 order by 1")
    assert types.values.tolist() == [["air compressor", 2], ["pump", 3]]


def test_work_that_mends_nothing_is_no_failure(alone):
    found = by_text(alone, "counted_kind, is_failure")
    assert set(alone.query("from events").kind) == {"corrective"}
    assert found["Inspect coupling, no cracks found"] == ("inspection", False)
    assert found["Grease bearings"] == ("preventive", False)
    assert found["Upgrade guard"] == ("other", False)
    assert found["Scheduled replacement of mech seal"] == ("preventive", False)
    assert found["Coupling cracked"] == ("corrective", True)


def test_a_planned_replacement_ends_a_life_and_greasing_does_not(alone):
    lives = alone.query("""
        select component, count(*) from lifetimes
        inner join events using (asset_id, component)
        where counted_kind = 'preventive' and lifetimes.ended_at = events.started_at and not failed
        group by 1
    """)
    assert lives.values.tolist() == [["seal", 1]]


def test_damage_settles_the_outage_mode_and_a_symptom_does_not(alone):
    found = by_text(alone, "outage_mode")
    assert found["Coupling cracked"] == ("manual_repair",)
    assert found["Gearbox noisy"] == ("unknown",)


def test_the_costliest_doubtful_text_is_first_to_correct(alone):
    first = alone.query("from texts_to_correct order by rank").iloc[0]
    assert (first.description, first.asset_type) == ("Flux gizmo rattling", "pump")
    assert (first.events, first.similar_events, first.cost) == (6, 1, 54_000)
    assert (first.doubt, first.value_unit) == ("unlisted", "money")


def test_the_written_registers_give_the_same_groups_and_can_be_edited(alone, plant):
    for name in ("components.csv", "assets.csv"):
        plant.write(f"registers/{name}", (alone.project.latest_reports / name).read_bytes())
    plant.write("wearline.toml", "[text]\ninfer_groups = false")
    groups = "select event_id, asset_type, component, component_system from events order by 1"
    assert read(plant).query(groups).equals(alone.query(groups))

    register = (plant.project.registers / "components.csv").read_text("utf-8-sig")
    plant.write("registers/components.csv", register.replace("pump,seal,", "pump,sealing set,"))
    assert by_text(read(plant), "component")["replace mechanical seal"] == ("sealing set",)


def test_a_merged_component_counts_under_its_new_name_and_keeps_its_costs(plant):
    plant.write(
        "registers/components.csv",
        "asset_type,component,merge_into,planned_cost\n"
        "pump,seal,wet end,70\npump,bearing,wet end,\n",
    )
    found = by_text(read(plant), "component")
    assert found["replace mechanical seal"] == found["NDE bearing seized"] == ("wet end",)
    kept = plant.query("select component, planned_cost from registers.components")
    assert kept.values.tolist() == [["wet end", 70]]

    plant.write("registers/components.csv", "asset_type,component,merge_into\npump,a,b\npump,b,a\n")
    with pytest.raises(UsageError, match="merges in a circle: a into b into a"):
        read(plant)


def test_similar_texts_follow_a_correction_and_others_do_not(plant):
    plant.write(
        "registers/corrections.csv",
        """
        description,asset_type,component,failure_mode
        flux GIZMO rattling,pump,flow meter,vibration
        """,
    )
    found = by_text(read(plant), "component, component_basis, failure_mode, text_basis")
    assert found["Flux gizmo rattling"] == ("flow meter", "correction", "vibration", "correction")
    assert found["flux gizmo rattling badly today"] == (
        "flow meter",
        "similar",
        "vibration",
        "similar",
    )
    assert found["DE brg noisy - c/o bearing"] == ("bearing", "text", "noise", "text")
    other_type = by_text(plant, "component, failure_mode", "air compressor")
    assert other_type["Flux gizmo rattling"] == ("whole asset", "noise")

    plant.write("wearline.toml", "[text]\nfollow_corrections = false")
    found = by_text(read(plant), "failure_mode")
    assert found["Flux gizmo rattling"] == ("vibration",)
    assert found["flux gizmo rattling badly today"] == ("noise",)


def test_a_format_1_project_keeps_its_groups_until_it_accepts_new_ones(plant):
    shutil.unpack_archive(RELEASED.with_name("format-1.zip"), plant.root)
    groups = "select distinct asset_type, component from events where description is not null"
    assert read(plant).query(groups).values.tolist() == [["all", "whole asset"]]
    assert "groups_proposed" in codes(plant)
    assert not plant.query("from component_groups").is_in_use.any()

    plant.write("wearline.toml", "[text]\ninfer_groups = true")
    assert "seal" in set(read(plant).query(groups).component)
    assert "groups_proposed" not in codes(plant)


def test_texts_that_differ_only_in_numbers_are_read_once_and_keep_their_positions(plant):
    texts = [f"No. {number} injector leaking, {hours} h" for number in (1, 2) for hours in (7, 950)]
    positions = by_text(read(plant, texts), "position")
    assert [positions[text] for text in texts] == [("no. 1",)] * 2 + [("no. 2",)] * 2
    assert len(plant.query("from cache.order_readings")) == 2


def test_a_german_log_is_read_without_a_setting(plant):
    texts = ["Lager defekt, getauscht", "Kugellager laut", "Dichtung undicht", "Öl nachgefüllt"]
    assert codes(read(plant, texts * 3)) >= {"languages_found", "components_inferred"}
    found = by_text(plant, "component, counted_kind")
    assert found["Kugellager laut"] == found["Lager defekt, getauscht"] == ("bearing", "corrective")
    assert found["Öl nachgefüllt"][1] == "preventive"


def test_a_language_that_is_not_covered_is_named_and_nothing_is_guessed(plant):
    swahili = [
        "Pampu inavuja mafuta",
        "Mkanda umekatika tena",
        "Badilisha gurudumu",
        "Injini haiwaki",
    ]
    assert "language_not_covered" in codes(read(plant, swahili * 2))
    assert set(by_text(plant, "item, work_action, failure_mode").values()) == {(None, None, None)}
