"""Synthetic logs with known truth, written as strangers write them, and read with no settings."""

import csv
import io
import random
from datetime import datetime, timedelta
from itertools import pairwise

import pytest
import xlsxwriter

from wearline.flows.inspecting import try_reading
from wearline.flows.project import Project

MACHINES = ["K-101", "K-102", "K-203", "K-204", "K-305"]
FAULTS = ["belt snapped", "motor tripped", "oil leak", "sensor faulty", "bearing noisy"]


def stops(seed=0, rows=60):
    rng, at = random.Random(seed), datetime(2024, 1, 13, 7)
    for number in range(1, rows + 1):
        at += timedelta(minutes=rng.randrange(1500, 6000))
        minutes = rng.choice([10, 15, 20, 30, 45, 60, 90, 120])
        yield {
            "number": number,
            "machine": rng.choice(MACHINES),
            "start": at,
            "end": at + timedelta(minutes=minutes),
            "minutes": minutes,
            "is_planned": number % 5 == 0,
            "text": rng.choice(FAULTS),
            "shift": rng.choice(["Morning", "Evening", "Night"]),
            "crew": rng.randint(1, 4),
        }


ROWS = list(stops())
HOURS = sum(row["minutes"] for row in ROWS) / 60


def table(columns, rows=ROWS, above=""):
    """`columns` gives each header's key in a row, or a function of the row."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(
        [get(row) if callable(get) else row[get] for get in columns.values()] for row in rows
    )
    return above + text.getvalue()


@pytest.fixture
def infer(tmp_path):
    def infer(text, encoding="utf-8", changes=()):
        path = tmp_path / "export.csv"
        path.write_bytes(text.encode(encoding))
        return try_reading(Project(tmp_path), path, changes)

    return infer


def figures(found):
    assert found.refusal is None
    trial = found.trial
    return trial.assets, trial.rows_by_kind.get("corrective"), pytest.approx(trial.stopped_hours)


def doubts(found):
    return [note.code for note in [*found.reading.doubts, *found.trial.summary.notes]]


# The code page; the headers of machine, date, minutes, kind and text; a repair and planned work.
LANGUAGES = {
    "german": "cp1252|Anlage|Störungsdatum|Stillstand (Minuten)|Art|Beschreibung|Störung|Wartung",
    "french": "cp1252|Équipement|Date de panne|Durée d'arrêt (min)|Type|Libellé|Curatif|Préventif",
    "spanish": "cp1252|Máquina|Fecha|Minutos de paro|Tipo mtto|Descripción|Correctivo|Preventivo",
    "portuguese": "cp1252|Equipamento|Data|Tempo parado (min)|Tipo|Descrição|Corretiva|Preventiva",
    "italian": "cp1252|Macchina|Data|Minuti di fermo|Tipo intervento|Descrizione|Guasto|Preventiva",
    "dutch": "cp1252|Installatie|Datum|Stilstand (minuten)|Soort|Omschrijving|Storing|Preventief",
    "swedish": "cp1252|Maskin|Datum|Stopptid (minuter)|Typ|Beskrivning|Avhjälpande|Förebyggande",
    "polish": "cp1250|Urządzenie|Data|Przestój (minuty)|Rodzaj|Opis|Awaria|Przegląd planowy",
    "czech": "cp1250|Zařízení|Datum|Prostoj (minuty)|Typ údržby|Popis|Porucha|Preventivní",
    "hungarian": "cp1250|Gép|Dátum|Állásidő (perc)|Típus|Leírás|Meghibásodás|Megelőző",
    "turkish": "cp1254|Makine|Tarih|Duruş (dk)|Tür|Açıklama|Arıza|Planlı",  # noqa: RUF001
    "russian": "cp1251|Оборудование|Дата|Простой, мин|Вид ремонта|Описание|Аварийный|Плановый",
    "greek": "cp1253|Μηχάνημα|Ημερομηνία|Διάρκεια (λεπτά)|Τύπος|Περιγραφή|Βλάβη|Προληπτική",
    "indonesian": "ascii|Nama mesin|Tanggal|Durasi (menit)|Jenis|Keterangan|Perbaikan|Berkala",
    "chinese": "gbk|设备名称|故障日期|停机时间(分钟)|维修类型|故障描述|故障维修|定期保养",
    "traditional": "cp950|設備名稱|故障日期|停機時間(分鐘)|維修類型|故障說明|故障維修|定期保養",
    "japanese": "cp932|設備名|発生日|停止時間(分)|保全区分|内容|事後保全|予防保全",
    "korean": "cp949|설비명|발생일자|정지시간(분)|정비구분|고장내용|고장|예방정비",
    "thai": "cp874|เครื่องจักร|วันที่|เวลาหยุด (นาที)|ประเภท|รายละเอียด|เสีย|เชิงป้องกัน",
    "vietnamese": "utf-8|Thiết bị|Ngày|Thời gian dừng (phút)|Loại|Mô tả|Sự cố|Định kỳ",
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_is_read_in_its_own_code_page(infer, language):
    page, machine, date, minutes, kind, text, repair, planned = LANGUAGES[language].split("|")
    columns = {
        "#": "number",
        date: lambda row: f"{row['start']:%Y-%m-%d}",
        text: "text",
        minutes: "minutes",
        kind: lambda row: planned if row["is_planned"] else repair,
        machine: "machine",
    }
    found = infer(table(columns), page)
    assert found.sheet.headers == tuple(columns)
    assert figures(found) == (5, 48, HOURS)


@pytest.mark.parametrize("seed", range(8))
def test_values_carry_a_file_whose_headers_mean_nothing(infer, seed):
    rows = list(stops(seed))
    keys = ["number", "machine", "start", "end", "minutes", "text", "shift", "crew"]
    keys.append(lambda row: "Preventive" if row["is_planned"] else "Breakdown")
    random.Random(seed).shuffle(keys)
    found = infer(table({f"zq{'abcdefghi'[at]}x": key for at, key in enumerate(keys)}, rows))
    assert figures(found) == (5, 48, sum(row["minutes"] for row in rows) / 60)
    assert set(found.trial.first_rows["asset_id"].to_pylist()) == set(MACHINES)


@pytest.mark.parametrize(("unit", "per_minute"), [("seconds", 60), ("hours", 1 / 60)])
def test_the_end_less_the_start_proves_the_unit(infer, unit, per_minute):
    columns = {"Machine": "machine", "From": "start", "Lost": lambda r: r["minutes"] * per_minute}
    columns["Until"] = lambda row: "" if row["number"] % 7 == 0 else row["end"]
    found = infer(table(columns))
    assert found.source.duration_unit == unit
    assert figures(found) == (5, 60, HOURS)


def clock(key):
    return lambda row: f"{row[key]:%H:%M}"


def day(key="start"):
    return lambda row: f"{row[key]:%d.%m.%Y}"


LAYOUTS = {
    "times of day that are named like durations": {
        "Bus No.": "machine",
        "Breakdown Time": clock("start"),
        "Put-on road time": clock("end"),
        "Date": day(),
    },
    "a stop that ends with a start": {
        "Equipment": "machine",
        "Date": day(),
        "Stop": clock("start"),
        "Start": clock("end"),
    },
    "a machine's number beside its sort": {
        "Machine name": lambda row: "Press" if row["machine"] < "K-2" else "Lathe",
        "Machine no": "machine",
        "From": "start",
        "To": "end",
    },
    "hours and minutes in two columns": {
        "Maschine": "machine",
        "Datum": "start",
        "Ausfall Std": lambda row: row["minutes"] // 60,
        "Ausfall Min": lambda row: row["minutes"] % 60,
    },
    "man-minutes beside minutes": {
        "Machine": "machine",
        "Date": day(),
        "Crew": "crew",
        "Repair time (min)": lambda row: row["minutes"] * row["crew"],
        "Time (min)": "minutes",
    },
    "a column of downtime for each cause": {
        "Machine": "machine",
        "Date": day(),
        "Mech b/d (min)": lambda row: row["minutes"] if row["number"] % 2 else "",
        "Elec b/d (min)": lambda row: "" if row["number"] % 2 else row["minutes"],
    },
    "a due date before the real ones": {
        "Target start": lambda row: row["start"] - timedelta(days=3),
        "Equipm.": "machine",
        "Act. start": "start",
        "Act. finish": "end",
    },
    "an order's dates beside the downtime": {
        "Work order": lambda row: f"WO{row['number'] + 500}",
        "Asset": "machine",
        "Created": "start",
        "Closed": lambda row: row["start"] + timedelta(days=5 + row["crew"] * 4),
        "Downtime (min)": "minutes",
    },
    "an area beside its machines": {
        "Section": lambda row: f"Hall {row['machine'][2]}",
        "Work centre code": "machine",
        "Stop start": "start",
        "Stop end": "end",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_column_that_only_looks_right_is_passed_over(infer, layout):
    assert figures(infer(table(LAYOUTS[layout]))) == (5, 60, HOURS)


def planned_or(planned, unplanned):
    return lambda row: str(planned if row["is_planned"] else unplanned).format(**row)


KINDS = {
    "initials": {"Planned/Unplanned": planned_or("P", "U"), "End": "end"},
    "columns": {
        "Planned downtime (min)": planned_or("{minutes}", 0),
        "Unplanned downtime (min)": planned_or(0, "{minutes}"),
    },
}


@pytest.mark.parametrize("layout", KINDS)
def test_the_kind_is_found_where_no_value_spells_it_out(infer, layout):
    found = infer(table({"Machine": "machine", "Start": "start"} | KINDS[layout]))
    assert figures(found) == (5, 48, HOURS)


def test_in_a_log_of_states_running_is_no_event(infer):
    columns = {"Machine": "machine", "Start": "start", "End": "end"}
    columns["State"] = lambda row: ["Running", "Down", "Idle"][row["number"] % 3]
    assert infer(table(columns)).trial.rows_by_kind == {"corrective": 20, "other": 20}


def test_a_column_that_always_says_ok_drops_no_row(infer):
    columns = {"Machine": "machine", "Start": "start", "End": "end", "State": lambda row: "Ok"}
    assert figures(infer(table(columns))) == (5, 60, HOURS)


def test_a_ditto_mark_is_the_name_above_it(infer):
    rows = sorted(ROWS, key=lambda row: row["machine"])
    above = {row["number"]: before["machine"] for before, row in pairwise(rows)}
    columns = {"Machine": lambda r: '"' if above.get(r["number"]) == r["machine"] else r["machine"]}
    assert figures(infer(table(columns | {"Start": "start", "End": "end"}, rows))) == (5, 60, HOURS)


def workbook(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(csv.reader(text.splitlines())):
                sheet.write_row(number, 0, row)
    return try_reading(Project(path.parent), path)


def test_a_column_that_is_renamed_between_sheets_is_one_column(tmp_path):
    columns = {"Machine": "machine", "Start": "start", "Fault": "text"}
    sheets = {
        "Jan": table(columns | {"Mins": "minutes"}, ROWS[:30]),
        "Feb": table(columns | {"Downtime (min)": "minutes"}, ROWS[30:]),
    }
    assert figures(workbook(tmp_path / "log.xlsx", sheets)) == (5, 60, HOURS)


def test_a_sheets_name_gives_the_kind(tmp_path):
    columns = {"Machine": "machine", "Start": "start", "End": "end"}
    sheets = {
        name: table(columns, [row for row in ROWS if row["is_planned"] == is_planned])
        for name, is_planned in (("Breakdowns", False), ("Preventive", True))
    }
    assert figures(workbook(tmp_path / "log.xlsx", sheets)) == (5, 48, HOURS)


def test_a_header_of_two_rows_is_joined(infer):
    columns = {"": "machine", "Date": day(), "Time": clock("start")}
    text = table(columns | {"Date ": day("end"), "Time ": clock("end")})
    found = infer("Machine,Stopped,,Restarted,\n" + text)
    assert found.sheet.headers[:3] == ("Machine", "Stopped Date", "Stopped Time")
    assert figures(found) == (5, 60, HOURS)


def test_a_name_that_is_written_once_counts_for_the_rows_under_it(infer):
    rows = sorted(ROWS, key=lambda row: row["machine"])
    firsts = {next(row["number"] for row in rows if row["machine"] == name) for name in MACHINES}
    columns = {"Machine": lambda row: row["machine"] if row["number"] in firsts else ""}
    found = infer(table(columns | {"Start": "start", "End": "end"}, rows))
    assert figures(found) == (5, 60, HOURS)


def test_a_machine_that_moved_is_still_one_machine(infer):
    columns = {"Machine": "machine", "Start": "start", "End": "end"}
    moved = infer(table({"Site": lambda row: "North" if row["number"] < 30 else "South"} | columns))
    at_once = infer(table({"Site": lambda row: "North" if row["crew"] < 3 else "South"} | columns))
    assert (moved.trial.assets, at_once.trial.assets) == (5, 10)


def test_how_long_an_order_stays_open_is_no_downtime(infer):
    columns = dict(LAYOUTS["an order's dates beside the downtime"])
    del columns["Downtime (min)"]
    found = infer(table(columns))
    assert found.trial.stopped_hours is None
    assert "downtime_not_counted" in doubts(found)
    assert infer(table(columns), changes=["ended_at=Closed"]).trial.stopped_hours > 60 * 9 * 24


def test_shifts_in_which_nothing_stopped_are_no_failures(infer):
    columns = {"Line": "machine", "Date": day()}
    columns["Downtime (min)"] = lambda row: row["minutes"] if row["number"] % 3 == 0 else 0
    assert figures(infer(table(columns))) == (5, 20, sum(r["minutes"] for r in ROWS[2::3]) / 60)


def test_a_cancelled_order_and_a_planned_request_are_no_events(infer):
    def status(row):
        return "Cancelled" if row["number"] == 1 else "Requested" if row["is_planned"] else "Done"

    columns = {"Asset": "machine", "Start": "start", "Stage": status}
    columns["Job type"] = lambda row: "PM" if row["is_planned"] else "Repair"
    assert infer(table(columns)).trial.rows_by_kind == {"corrective": 47}


def test_two_columns_that_could_each_be_the_asset_are_a_question(infer):
    columns = {"zqa": "machine", "zqb": lambda row: f"T-{row['number'] * 7 % 5}00", "zqc": "start"}
    found = infer(table(columns))
    assert {answer.label for answer in found.question.answers} == {"zqa", "zqb"}
    for answer in found.question.answers:
        assert infer(table(columns), changes=answer.changes).mapping.columns["asset_id"].join == [
            answer.label
        ]


def test_a_unit_that_nothing_shows_is_a_question(infer):
    found = infer(table({"Machine": "machine", "Start": "start", "Downtime": "crew"}))
    assert [answer.label for answer in found.question.answers][:2] == ["hours", "minutes"]


NO_LOGS = {
    "list of assets": {
        "Asset": lambda row: f"P{row['number']}",
        "Installed": day(),
        "Make": "shift",
    },
    "plan of work": {"Machine": "machine", "Next due": day(), "Frequency": "crew"},
    "measurements": {
        "Machine": lambda row: "K-101",
        "Timestamp": lambda row: datetime(2024, 1, 13) + timedelta(hours=row["number"]),
        "Temperature": lambda row: 60 + row["minutes"] / 7,
        "Vibration": lambda row: row["crew"] / 3,
        "Load": "minutes",
    },
}


@pytest.mark.parametrize("sort", NO_LOGS)
def test_a_table_that_is_no_log_is_refused(infer, sort):
    assert sort in str(infer(table(NO_LOGS[sort])).refusal)


SAP_NOTIFICATIONS = {
    "technical": "QMNUM|QMART|EQUNR|AUSVN|AUZTV|AUSBS|AUZTB|STTXT|NOCO|DLFL",
    "german": "Meldung|Meldungsart|Techn. Platz|Störungsbeginn|Störungsbeginn (Zeit)|Störungsende|"
    "Störungsende (Zeit)|Systemstatus|MMAB|MMAB LÖVM",
    "spanish": "Aviso|Clase de aviso|Equipo|Inicio de avería|Inicio de avería (hora)|Fin de avería|"
    "Fin de la avería (hora)|Status del sistema|MECE|MECE PTBO",
}


@pytest.mark.parametrize("labels", SAP_NOTIFICATIONS)
def test_sap_is_known_in_other_logon_languages(infer, labels):
    *headers, done, deleted = SAP_NOTIFICATIONS[labels].split("|")
    keys = [lambda row: 1000 + row["number"], lambda row: "M3" if row["is_planned"] else "M2"]
    keys += ["machine", day(), clock("start"), day("end"), clock("end")]
    keys.append(lambda row: deleted if row["number"] == 1 else done)
    found = infer(table(dict(zip(headers, keys, strict=True))))
    assert found.mapping.profile.name == "sap_notifications"
    assert figures(found) == (5, 47, HOURS - ROWS[0]["minutes"] / 60)


def test_a_maximo_site_own_work_types_are_told_by_their_plans(infer):
    columns = {"WONUM": lambda row: 1000 + row["number"], "ASSETNUM": "machine"}
    columns |= {"ACTSTART": "start", "ACTFINISH": "end"}
    columns["WORKTYPE"] = lambda row: "W2" if row["is_planned"] else "W1"
    columns["PMNUM"] = lambda row: f"PM-1{row['machine'][-2:]}" if row["is_planned"] else ""
    assert figures(infer(table(columns))) == (5, 48, HOURS)


def test_a_few_dates_that_a_spreadsheet_may_have_swapped_are_named(infer):
    days = ["2024-04-05", "2024-11-05", "2024-10-04", "2024-06-04", "4/24/24", "5/15/24", "4/20/24"]
    found = infer("Machine,Date\n" + "".join(f"K-101,{day}\n" for day in days))
    assert "starts_may_be_swapped" in doubts(found)


def test_the_table_is_found_under_the_labels_of_a_vehicles_card(infer):
    above = "Vehicle,Make,Model,Type,Site,Status\nK-101,Volvo,FH,Truck,North,Active\nRepairs,,,,,\n"
    columns = {"Day": day(), "Snag": "text", "Mins lost": "minutes", "Fitter": "crew"}
    found = infer(table(columns | {"a": "number", "b": "shift"}, above=above))
    assert (found.sheet.header_row, figures(found)) == (4, (1, 60, HOURS))


def test_a_letter_in_a_short_form_is_no_unit(infer):
    found = infer(table({"Machine": "machine", "Start": "start", "M/C downtime": "crew"}))
    assert found.question is not None
