import re
from datetime import UTC, datetime

import pytest
import xlsxwriter

from wearline.flows.new_project import create_project
from wearline.schemas.errors import UsageError


def load(plant, name, content):
    plant.write(f"registers/{name}.csv", content)
    plant.run(until="load_registers")
    return plant.context.arrow(f"from registers.{name}").to_pylist()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "assets",
            "asset_id,utilisation\nA,0.5\nB,80",
            'row 3, column utilisation: "80" must be at most 1',
        ),
        ("assets", "asset_id,in_service_at\nA,soon", "row 2, column in_service_at"),
        ("assets", "asset_id,in_service_at\nA,01/02/2020", "2024-01-31"),
        ("assets", "asset_id,site\nA,north\na,south", "row 3: A is also on row 2"),
        ("assets", "asset_id,site\nA,north\n,south", "row 3: asset_id is blank"),
        (
            "assets",
            "asset_id,in_service_at,retired_at\nA,2020-01-01,2019-01-01",
            "before in_service_at",
        ),
        ("components", "asset_type,component,planed_cost\np,seal,1", "Did you mean planned_cost?"),
        ("components", "asset_type,component,repair\np,seal,replaced", "Did you mean replace?"),
        ("components", "component,planned_cost\nseal,1", "needs a column asset_type"),
        (
            "components",
            "asset_type,component,failure_cost\np,seal,lots",
            "row 2, column failure_cost",
        ),
        ("asset_types", "asset_type,useful_life_years\np,20", "Give its values in hours"),
        ("asset_types", "asset_type,MTTR target (min)\np,20", "Give its values in hours"),
        ("asset_types", "asset_type,Visit cost (k€)\np,2", "Convert its unit"),
        ("design_scores", "asset_type,component,factor,score\np,s,access,4-2", "runs backward"),
        ("corrections", "asset_id,outage_mode\nA,false_alarm", "names no event"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cure(plant, name, text, message):
    with pytest.raises(UsageError, match=f"{name}.csv.*{re.escape(message)}"):
        load(plant, name, text)


def test_a_register_reads_as_a_european_spreadsheet_saves_it(plant):
    plant.write("wearline.toml", 'timezone = "Europe/Berlin"')
    text = "Anlagen\r\n\r\nAsset ID;Site;In service at;Utilization;Owner\r\n"
    text += "007;Köln;31.01.2020;0,75;x\r\n"
    (row,) = load(plant, "assets", (text + text.splitlines()[-1]).encode("cp1252"))
    assert (row["asset_id"], row["site"], row["utilisation"]) == ("007", "Köln", 0.75)
    assert row["in_service_at"] == datetime(2020, 1, 30, 23, tzinfo=UTC)
    assert row["row_number"] == 4


def test_scores_may_be_intervals(plant):
    scores = ("3", "2-4", "1.5 to 2.5", "[2; 5]")
    rows = "\n".join(f'p,s,f{i},"{score}"' for i, score in enumerate(scores))
    found = load(plant, "design_scores", f"asset_type,component,factor,score\n{rows}")
    assert [(r["score_low"], r["score_high"]) for r in found] == [
        (3, 3),
        (2, 4),
        (1.5, 2.5),
        (2, 5),
    ]


def test_a_workbook_takes_the_place_of_its_empty_template_but_not_of_a_filled_one(plant):
    create_project(plant.project)
    with xlsxwriter.Workbook(plant.project.registers / "Assets.xlsx") as workbook:
        workbook.add_worksheet().write_column(0, 0, ["asset_id", 101])
    plant.run(until="load_registers")
    assert plant.query("from registers.assets").asset_id.tolist() == ["101"]
    with pytest.raises(UsageError, match="Keep one"):
        load(plant, "assets", "asset_id\n102")


def test_units_in_headers_and_cells_are_read_and_no_row_is_dropped_unseen(plant):
    plant.write("registers/asset_types.csv", "Asset type,MTTR target (h)\npump,4 h\n")
    assets = load(
        plant,
        "assets",
        """
        Equipment ID,Utilisation (%),Downtime cost per hour ($)
        1001.0,80,400
        Printed board line,1,50
        Total,,450
        """,
    )
    read = [(a["asset_id"], a["utilisation"], a["downtime_cost_per_hour"]) for a in assets]
    assert read == [("1001", 0.8, 400), ("Printed board line", 0.01, 50)]
    assert (
        plant.context.arrow("from registers.asset_types").to_pylist()[0]["mttr_target_hours"] == 4
    )
    notes = [note.message for note in plant.context.notes]
    assert 'assets.csv: Left out as totals or comments: row 4 ("Total").' in notes
