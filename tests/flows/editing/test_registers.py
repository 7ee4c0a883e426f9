"""Edits change the cells meant, byte for byte, in files as people save them."""

import csv
import io
import random
import zipfile

import openpyxl
import pytest
import xlsxwriter

from wearline.flows.editing.faults import EditRefusedError
from wearline.flows.editing.register_file import open_register
from wearline.flows.editing.registers import RowEdit, edit_register
from wearline.flows.editing.safe_files import Original
from wearline.schemas.errors import UsageError

SEAL = {"asset_type": "pump", "component": "seal"}
FAN = {"asset_type": "pump", "component": "fan"}
PLAIN = "asset_type,component,planned_cost,owner\npump,seal,100,day shift\npump,motor,900,stores\n"


def save(plant, *edits):
    return edit_register(plant.project, "components", edits)


def refusal(plant, *edits):
    before = {path: path.read_bytes() for path in plant.project.registers.glob("*")}
    with pytest.raises(EditRefusedError) as caught:
        save(plant, *edits)
    assert {path: path.read_bytes() for path in plant.project.registers.glob("*")} == before
    return caught.value.faults


def as_run_reads(plant, column):
    rows = open_register(plant.project, "components")[0].checked()
    return {row["component"]: row[column] for row in rows}


def test_a_missing_register_is_made_so_that_excel_reads_its_accents(plant):
    assert save(plant, RowEdit({**SEAL, "component": "Düse"}, {"failure_cost": "€ 2500"}))
    assert (plant.project.registers / "components.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert as_run_reads(plant, "failure_cost") == {"Düse": 2500}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    ("mark", "point", "end"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\r")]
)
def test_all_else_in_the_file_stays_as_it_was(plant, encoding, mark, point, end):
    def saved(*rows):
        lines = ["# Prüfung: ask stores first", "", *rows, "", "# the end"]
        text = end.join(lines).replace("|", mark).replace("~", point)
        return text.encode(encoding)

    header = "Asset type|Component|Planned cost (EUR)|My note"
    motor = 'pump|motor|900~5|"two\nlines, ""quoted"""'
    path = plant.write("registers/Components.csv", saved(header, motor, '"Pump"| Seal |100|"für"'))
    save(plant, RowEdit(SEAL, {"planned_cost": "12.5"}, {"planned_cost": "100"}))
    assert path.read_bytes() == saved(header, motor, '"Pump"| Seal |12~5|"für"')
    save(plant, RowEdit(FAN, {"failure_cost": "70"}), RowEdit(SEAL, remove=True))
    assert path.read_bytes() == saved(f"{header}|failure_cost", f"{motor}|", "pump|fan|||70")
    assert as_run_reads(plant, "planned_cost") == {"motor": 900.5, "fan": None}


def test_random_edits_agree_with_the_standard_csv_reader(plant):
    random.seed(7)
    table = {"first": "x"}
    path = plant.write("registers/components.csv", "asset_type,component,keywords\npump,first,x")
    for _ in range(25):
        name = random.choice(["first", "a,b", 'q"r', "ü;x", "last"])
        words = "w" + "".join(random.choices('ab,;"|é', k=random.randint(0, 6)))
        key = {**SEAL, "component": name}
        save(plant, RowEdit(key, {"keywords": words}, {"keywords": table.get(name, "")}))
        table[name] = words
        rows = csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig")))
        assert {row["component"]: row["keywords"] for row in rows} == table


def test_an_edit_made_meanwhile_is_kept_and_a_clash_is_shown(plant):
    path = plant.write("registers/components.csv", PLAIN.replace("100", "150") + "pump,fan,5,me\n")
    untouched = RowEdit(SEAL, {"planned_cost": "100", "failure_cost": "7"}, {"planned_cost": "100"})
    save(plant, untouched)
    assert as_run_reads(plant, "planned_cost") == {"seal": 150, "motor": 900, "fan": 5}
    (fault,) = refusal(plant, RowEdit(SEAL, {"planned_cost": "120"}, {"planned_cost": "100"}))
    assert (fault.edit, fault.column, fault.present) == (0, "planned_cost", "150")
    original = Original.of(path)
    path.write_text(PLAIN)
    with pytest.raises(UsageError, match="changed at this very moment"):
        original.replace_with(b"lost")
    assert path.read_text() == PLAIN


@pytest.mark.parametrize("lock", ["~$components.csv", ".~lock.components.csv#"])
def test_a_file_that_a_spreadsheet_has_open_is_left_alone(plant, lock):
    plant.write("registers/components.csv", PLAIN)
    plant.write(f"registers/{lock}", "")
    assert "is open in a spreadsheet" in refusal(plant, RowEdit(FAN))[0].message


def test_each_bad_value_gets_the_runs_own_message(plant):
    plant.write("registers/components.csv", PLAIN)
    faults = refusal(
        plant,
        RowEdit(SEAL, {"failure_cost": "lots", "current_interval_hours": "2000 h"}),
        RowEdit(FAN, {"failure_cost": "1,500", "planned_cost": "-3"}),
    )
    assert [(f.edit, f.column) for f in faults] == [
        (0, "failure_cost"),
        (1, "failure_cost"),
        (1, "planned_cost"),
    ]
    assert "is not a number" in faults[0].message
    assert "could mean 1500 or about 1.5" in faults[1].message
    assert "must be at least 0" in faults[2].message


def test_a_fault_in_another_row_is_named_and_can_be_corrected(plant):
    plant.write("registers/components.csv", PLAIN.replace("100", "much"))
    (fault,) = refusal(plant, RowEdit(FAN, {"planned_cost": "1"}))
    assert fault.edit is None
    assert "row 2, column planned_cost" in fault.message
    save(plant, RowEdit(SEAL, {"planned_cost": "80"}, {"planned_cost": "much"}))
    assert as_run_reads(plant, "planned_cost")["seal"] == 80


def test_a_name_from_a_log_cannot_become_a_formula(plant):
    path = plant.write("registers/components.csv", PLAIN)
    key = {**SEAL, "component": "=SUM(A1)"}
    save(plant, RowEdit(key, {"planned_cost": "1"}))
    save(plant, RowEdit(key, {"planned_cost": "2"}, {"planned_cost": "1"}))
    assert path.read_text() == PLAIN + "pump,'=SUM(A1),2,\n"
    assert as_run_reads(plant, "planned_cost")["=SUM(A1)"] == 2


def test_a_letter_that_the_files_encoding_lacks_is_refused(plant):
    plant.write("registers/components.csv", PLAIN.replace("seal", "düse").encode("cp1252"))
    (fault,) = refusal(plant, RowEdit({**SEAL, "component": "łożysko"}))
    assert 'has no "ł"' in fault.message


def test_a_format_that_cannot_be_edited_says_what_to_do(plant):
    plant.write("registers/components.json", '[{"asset_type": "pump", "component": "seal"}]')
    assert "plain CSV or XLSX" in refusal(plant, RowEdit(FAN))[0].message


@pytest.fixture
def workbook(plant):
    path = plant.write("registers/components.xlsx", b"")
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Notes").write("A1", "Agreed with stores")
        sheet = book.add_worksheet("Parts")
        sheet.write("A1", "Our parts")
        headers = ["Asset type", "Component", "Planned cost", "Failure cost", "Shelf"]
        sheet.add_table("A3:E5", {"columns": [{"header": header} for header in headers]})
        sheet.write_row("A4", ["pump", "seal", 100, 800, "B7"], book.add_format({"bold": True}))
        sheet.write_row("A5", ["pump", "motor", 900])
        sheet.write_formula("D5", "=C5*4", None, 3600)
        sheet.write_comment("C4", "From the last invoice")
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Parts!$C$4:$C$5"})
        sheet.insert_chart("J2", chart)
    return path


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_workbook_keeps_its_formulas_styles_comments_and_charts(plant, workbook):
    before = parts_of(workbook)
    save(
        plant,
        RowEdit(SEAL, {"planned_cost": "1.25", "keywords": "=a<b"}, {"planned_cost": "100"}),
        RowEdit(FAN, {"failure_cost": "70"}),
    )
    assert as_run_reads(plant, "failure_cost") == {"seal": 800, "motor": 3600, "fan": 70}
    changed = {name for name, _ in parts_of(workbook).items() ^ before.items()}
    assert changed == {"xl/worksheets/sheet2.xml", "xl/tables/table1.xml", "xl/workbook.xml"}
    sheet = openpyxl.load_workbook(workbook)["Parts"]
    assert list(sheet.iter_rows(min_row=4, values_only=True)) == [
        ("pump", "seal", 1.25, 800, "B7", "=a<b"),
        ("pump", "motor", 900, "=C5*4", None, None),
        ("pump", "fan", None, 70, None, None),
    ]
    assert (sheet["C4"].font.b, sheet["F4"].data_type) == (True, "s")
    table = sheet.tables["Table1"]
    assert (table.ref, table.column_names[-1], sheet["F3"].value) == ("A3:F6", *["keywords"] * 2)
    save(plant, RowEdit(SEAL, remove=True))
    assert as_run_reads(plant, "failure_cost") == {"motor": 3600, "fan": 70}


@pytest.mark.parametrize(("column", "was"), [("failure_cost", "3600"), ("planned_cost", "900")])
def test_a_formula_is_neither_overwritten_nor_left_stale(plant, workbook, column, was):
    (fault,) = refusal(plant, RowEdit({**SEAL, "component": "motor"}, {column: "5"}, {column: was}))
    assert "Cell D5 holds a formula" in fault.message
