"""Ordinary exports whose plainest reading would give a wrong number."""

from datetime import date, timedelta

import duckdb
import openpyxl
import pytest
from typer.testing import CliRunner

from wearline.cli import app


def observe(plant, **files):
    for name, text in files.items():
        plant.write(f"inbox/{name}.csv", text)
    plant.run(until="classify_outages")
    return plant.query("from asset_kpis").set_index("asset_id")


def warnings(plant):
    return " ".join(plant.query("from notes where severity = 'warning'").message)


@pytest.mark.parametrize("midnight", ["", " 00:00:00"])
def test_stops_with_only_a_date_add_up_within_their_day(plant, midnight):
    stops = [(day, "L2", "Jam", "CM", 60) for day in range(1, 9)]
    stops += [(9, "L1", "Jam", "CM", 30), (9, "L1", "Trip", "CM", 60), (9, "L1", "Belt", "PM", 120)]
    stops += [(5, "L3", "Fitter", "CM", 1200), (5, "L3", "Electrician", "CM", 1200)]
    rows = [f"2024-03-0{day}{midnight},{a},{why},{kind},{m}\n" for day, a, why, kind, m in stops]
    header = "Date,Machine,Reason,Work type,Downtime (min)\n"
    kpis = observe(plant, a=header + "".join(rows[:9]), b=header + "".join(rows[9:]))
    assert kpis.downtime_hours.to_dict() == {"L1": 3.5, "L2": 8, "L3": 24}
    assert kpis.unplanned_hours["L1"] == 1.5
    assert "added up" in warnings(plant)


def test_a_sap_notification_without_the_breakdown_flag_is_no_downtime(plant):
    log = """
        Notification,Equipment,Breakdown,Breakdown dur.,Malfunct. start,Start Malfn (T),Malfunct.end,Malfunction end
        1,P1,X,2.50,2024-03-01,08:00:00,2024-03-01,10:30:00
        2,P1,,0.00,2024-03-14,08:00:00,2024-03-28,08:00:00
        3,P1,X,2.00,2024-03-30,08:00:00,2024-03-30,10:00:00
        4,P2,,0.00,2024-03-14,08:00:00,2024-03-28,08:00:00
    """  # noqa: E501
    kpis = observe(plant, log=log.rstrip(" "))
    assert (kpis.downtime_hours["P1"], kpis.mttr_hours["P1"]) == (4.5, 2.25)
    assert kpis.availability["P2"] == 1
    assert "from row 3, have no sign that the asset stopped" in warnings(plant)


def test_maximo_backlog_is_no_open_outage(plant):
    log = """
        WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTSTART,ACTFINISH
        1,A,CM,CLOSE,2024-03-01 08:00,2024-03-01 09:00,2024-03-01 11:00
        2,A,CM,WAPPR,2024-03-05 08:00,,
        3,A,CM,INPRG,2024-03-25 08:00,2024-03-25 09:00,
        4,B,CM,CLOSE,2024-03-01 08:00,2024-03-25 09:00,2024-03-25 11:00
    """
    assert observe(plant, log=log).downtime_hours["A"] == 6
    assert "Row 5 has over a week between the report and the start" in warnings(plant)


@pytest.mark.parametrize(("end", "hours"), [("Date closed", 2), ("Restored at", 240)])
def test_downtime_beats_the_close_of_the_paperwork_but_not_a_real_end(plant, end, hours):
    log = f"Asset,Date reported,{end},Downtime (hrs)\nA,2024-03-01 08:00,2024-03-11 08:00,2\n"
    assert observe(plant, log=log).downtime_hours["A"] == hours
    assert ("disagree" if hours != 2 else "the downtime was used") in warnings(plant)
    shown = CliRunner().invoke(app, ["inspect", str(plant.project.inbox / "log.csv")]).stdout
    plant.write("wearline.toml", shown[shown.rindex("[[source]]") :])
    assert observe(plant).downtime_hours["A"] == hours


def test_date_order_is_borrowed_only_from_files_with_like_headers(plant):
    observe(
        plant,
        first="Machine,Start\nA,13/01/2024\n",
        next="Machine,Start\nA,02/11/2024\n",
        other="Equipment,Failure date\nB,02/11/2024\n",
    )
    assert plant.query("from loads").status.tolist() == ["loaded", "loaded", "refused"]
    assert plant.query("select max(started_at)::date::varchar as day from events").day[0] == (
        "2024-11-02"
    )


def fortnightly(rows):
    days = (date(2024, 1, 1) + timedelta(days=14 * n) for n in range(rows))
    return "asset_id,started_at,ended_at\n" + "".join(f"A,{d} 08:00,{d} 09:00\n" for d in days)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("A,2004-06-01 08:00,2004-06-01 09:00\n", "long stretch with no event"),
        ("A,2024-02-01 08:00,2024-05-01 09:00\n", "takes in several other events"),
        ("A,2024-01-01 08:00,2024-01-01 12:00\n", "see rows 2, 14"),
        ("", None),
    ],
)
def test_a_slip_that_bends_the_figures_is_named(plant, slip, words):
    observe(plant, log=fortnightly(12) + slip)
    found = " ".join(plant.query("from notes where topic <> 'outage modes'").message)
    assert words in found if words else not found


def test_one_tag_at_two_sites_is_named(plant):
    rows = "North,P,2024-01-01\nSouth,P,2024-01-05\nNorth,P,2024-01-09\nSouth,P,2024-01-11\n"
    rows += "North,Lent,2024-01-01\nSouth,Lent,2024-01-05\nNorth,Lent,2024-01-09\n"
    observe(plant, log="site,asset_id,started_at\n" + rows)
    assert "1 asset (P) now at one site" in warnings(plant)


def test_a_later_export_closes_or_cancels_what_it_can(plant):
    observe(
        plant,
        a="Machine,Start,End,Status\nA,2024-03-01 08:00,,Open\n"
        "A,2024-02-01 08:00,2024-02-01 09:00,\n",
        b="WO,Machine,Start,End,Last modified\n4,B,2024-03-01 08:00,,2024-03-01 09:00\n",
    )
    kpis = observe(
        plant,
        c="Machine,Start,End,Status\nA,2024-03-01 08:00,,Cancelled\n",
        d="WO,Machine,Start,End,Last modified\n4,B,2024-03-01 08:00,2024-03-01 12:00,\n",
    )
    assert kpis.downtime_hours.to_dict() == {"A": 1, "B": 4}


def test_each_turbine_is_watched_for_the_period_that_its_file_states(plant):
    def export(turbine, year, *stops):
        return (
            f"# Turbine: {turbine}\n# Turbine type: MM92\n# Time zone: UTC\n"
            f"# Time interval: {year}-01-01 00:00:00 - {year + 1}-01-01 00:00:00 (366 days)\n"
            "Timestamp start,Timestamp end,Duration,Status,Code,Message,IEC category\n"
            f"{year}-02-01 08:00:00,{year}-02-01 09:00:00,01:00:00,Warning,1,Ice,\n"
        ) + "".join(f"{d} 08:00:00,{d} 09:00:00,01:00:00,Stop,2,Trip,\n" for d in stops)

    kpis = observe(
        plant,
        one=export("T1", 2016, "2016-03-01"),
        three=export("T3", 2016),
        four=export("T4", 2020, "2020-03-01"),
    )
    assert kpis.uptime_hours.to_dict() == {"T1": 8783, "T3": 8784, "T4": 8783}
    assert set(kpis.asset_type) == {"MM92"}


@pytest.mark.parametrize(
    ("log", "hours"),
    [
        ("Machine,Start,Downtime (mm:ss)\nA,2024-03-01 08:00,12:30\n", 12.5 / 60),
        ("Machine,Start,Downtime (hh:mm:ss)\nA,2024-03-01 08:00,12:30\n", 12.5),
        ("Machine,Start,Downtime\nA,2024-03-01 08:00,1900-01-01 06:00:00\n", 30),
        ("Machine,Start,Downtime\nA,2024-03-01 08:00,1900-02-04 00:00:00\n", 35 * 24),
        ("Machine,Date,From,To\nA,2024-03-01,08:00,09:30\n", 1.5),
        ("Machine,Date,Start time,End time\nA,2024-03-01,0800,0930\n", 1.5),
        ("Machine,Date,Start time,End time\nA,2024-03-01,8.15,9.45\n", 1.5),
    ],
)
def test_clock_forms_of_a_shift_sheet(plant, log, hours):
    assert observe(plant, log=log).downtime_hours["A"] == pytest.approx(hours)


def test_a_parquet_interval_is_a_duration(plant):
    duckdb.sql(
        "select 'A' as asset_id, timestamp '2024-03-01 08:00' as started_at, "
        "interval '1 day 90 minutes' as duration_hours"
    ).write_parquet(str(plant.project.inbox / "log.parquet"))
    assert observe(plant).downtime_hours["A"] == 25.5


def test_a_sheet_with_a_misspelt_header_is_a_warning(plant):
    book = openpyxl.Workbook()
    for name, start in (("Jan", "Start"), ("Feb", "Strat")):
        sheet = book.create_sheet(name)
        sheet.append(["Machine", start, "Reason"])
        sheet.append(["A", "2024-01-15 08:00", "Jam"])
    book.create_sheet("Contacts").append(["Name", "Role", "Phone"])
    book.save(plant.project.inbox / "log.xlsx")
    observe(plant)
    assert 'an asset and a start: "Feb". Correct' in warnings(plant)


def test_a_filter_that_leaves_nothing_is_named(plant):
    source = '[[source]]\nname = "log"\nfiles = "*.csv"\n[source.keep]\nState = "Dnoe"\n'
    plant.write("wearline.toml", source)
    observe(plant, log="Machine,Start,State\nA,2024-01-15,Done\n")
    assert "Every row was ignored" in warnings(plant)
    assert "Put a log" not in warnings(plant)


def test_a_job_whose_text_changed_on_closing_is_named(plant):
    header = "Machine,Start,End,Reason\n"
    observe(plant, a=header + "A,2024-03-01 08:00,,Leak\n")
    observe(plant, b=header + "A,2024-03-01 08:00,2024-03-01 09:00,Leak. New seal\n")
    assert "an open event and a closed one" in warnings(plant)


def test_every_file_just_read_has_its_remarks_shown(plant):
    observe(plant, **{f"f{n}": f"Machine,Start,Cost\nA,2024-03-0{n},free\n" for n in range(1, 9)})
    assert warnings(plant).count("cost left blank") == 8


@pytest.mark.parametrize("order", ["abc", "acb", "cba"])
def test_a_version_with_no_time_of_change_leaves_the_others_in_order(plant, order):
    versions = {"a": ",", "b": "2024-01-15 08:00,2024-01-20", "c": "2024-01-11 10:00,2024-01-25"}
    for name in order:
        header = "event_id,asset_id,started_at,ended_at,updated_at\n"
        kpis = observe(plant, **{name: f"{header}1,A,2024-01-11 08:00,{versions[name]}\n"})
    assert kpis.downtime_hours["A"] == 2
