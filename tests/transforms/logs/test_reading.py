import pandas as pd
import pytest
from pydantic import ValidationError

from wearline.schemas.errors import UnreadableFileError, WearlineError
from wearline.schemas.expectations import Check
from wearline.schemas.settings import Settings
from wearline.schemas.settings.source import Source
from wearline.transforms.checks.suite import failing_rows
from wearline.transforms.logs.formats import decoding
from wearline.transforms.logs.opening import source_for


def test_each_check_quarantines_with_its_reason(read):
    log = read(
        """
        asset_id,started_at,ended_at,duration_hours,cost,meter_hours,repaired,outage_mode
        A,2024-01-01 10:00,,2,-5,0,yes,Reset OK
        ,2024-01-01 10:00,,,,,,
        A,,,,,,,
        A,yesterday,,,,,,
        A,1900-01-01,,,,,,
        A,1924-01-01,,,,,,
        A,2025-06-03,,,,,,
        A,2024-01-01 10:00,2024-01-01 09:59,,,,,
        A,2024-01-01 10:00,,-1,,,,
        A,2024-01-01 10:00,,ages,,,,
        A,2024-01-01 10:00,later,,,,,
        #REF!,#REF!,,,,,,
        A,2025-06-01 20:00,9999-12-31,,,,,4
        """,
        max_bad_share=1,
    )
    expected = [
        *("asset is missing", "start is missing", 'In started_at, "yesterday"', "placeholder"),
        *("too long ago", "not happened yet", "end is before", "duration is negative"),
        *('"ages" is not a duration', '"later" is not a date', '"#REF!" is not a date'),
    ]
    assert list(log.set_aside) == list(range(3, 14))
    for reason, words in zip(log.set_aside.values(), expected, strict=True):
        assert words in reason
    assert log.column("ended_at") == ["2024-01-01 12:00", None]
    assert log.column("outage_mode") == ["reset_okay", "assisted_repair"]


def test_a_change_dated_in_the_future_cannot_outrank_every_later_version(read):
    log = read("asset,start,updated\nA,2024-01-01,2024-01-02\nA,2024-01-01,2042-01-02\n")
    assert log.column("updated_at") == ["2024-01-02 00:00", None]
    assert "Row 3 was loaded with updated_at left blank" in log.notes


def test_a_bad_cell_that_an_event_can_do_without_is_blanked_and_the_failure_kept(read):
    log = read(
        """
        asset_id,started_at,ended_at,duration_hours,Labour,Parts,meter_hours,repaired,outage_mode
        A,2024-01-01 10:00,2024-01-01 11:00,1,5,"12,-",7,yes,6
        A,2024-01-02 10:00,2024-01-02 11:00,ages,5,warranty,broken,perhaps,7
        A,2025-05-30 10:00,2025-06-09 10:00,240,5,,-1,,
        ,2024-01-04 10:00,,,lots,,,,
        """,
        'columns.cost = ["Labour", "Parts"]',
    )
    assert log.set_aside == {5: "The asset is missing."}
    assert log.column("ended_at") == ["2024-01-01 11:00", "2024-01-02 11:00", None]
    assert log.column("duration_hours") == [1, None, None]
    assert log.column("cost") == [17, None, 5]
    assert log.column("meter_hours") == [7, None, None]
    assert log.column("repaired") == [True, None, None]
    assert log.column("outage_mode") == ["manual_repair", None, None]
    assert 'Row 3 was loaded with cost left blank. In Labour + Parts, "warranty"' in log.notes
    assert "2 rows were loaded with meter_hours left blank" in log.notes
    assert "Row 4 was loaded with ended_at left blank. The end is in the future" in log.notes


def test_only_doubtful_kinds_draw_a_remark(read):
    kinds = ["Wash", "Emergency repair", "EQUIPMENT_FAILURE", "Planned repair", "Other", "Canceled"]
    rows = "".join(f"A,2024-01-01,{kind}\n" for kind in kinds)
    log = read(f"asset,start,kind\n{rows}", 'kinds.preventive = ["Wash"]')
    assert log.column("kind") == ["preventive", *["corrective"] * 4]
    assert 'taken as corrective: "Other" (1), "Planned repair" (1). List' in log.notes


def test_db2_timestamps_and_bare_iso_hours_are_read(read):
    log = read("asset,start\nA,2024-01-15-08.30.00.000000\nA,2024-01-15T09\n")
    assert log.column("started_at") == ["2024-01-15 08:30", "2024-01-15 09:00"]


def test_a_check_that_cannot_run_is_a_failure():
    check = Check("meter", "ExpectColumnValuesToBeBetween", "meter", "", {"min_value": 0})
    assert failing_rows(pd.DataFrame({"meter": [1.0, -1.0]}), [check]) == {0: [1]}
    with pytest.raises(WearlineError, match="could not run"):
        failing_rows(pd.DataFrame({"meter": [1.0, "text"]}), [check])


def test_a_mostly_bad_file_is_refused_but_future_work_is_not_bad(read):
    with pytest.raises(UnreadableFileError, match=r"bad \(2 of 3\).*Row 3: The asset"):
        read("asset,start\nA,2024-01-01\n,2024-01-02\n,2024-01-03\n")
    assert read("asset,start\nA,2024-01-01\nA,2026-01-02\nA,2026-01-03\n").summary.rows_loaded == 1


def test_a_header_alone_is_a_log_with_no_rows(read):
    assert read("asset,start,downtime\n").summary.rows_read == 0


def test_the_last_row_settles_the_first(read, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 400)
    log = read("asset;start;cost\n" + "A;01/02/2024;1.234\n" * 25 + "A;01/13/2024;0,5\n")
    assert (log.column("started_at")[0], log.column("cost")[0]) == ("2024-01-02 00:00", 1234)
    assert log.summary.date_order == "mdy"


def test_an_open_date_order_needs_a_setting_or_a_history(read):
    log = "asset,start\nA,01/02/2024\n"
    with pytest.raises(UnreadableFileError, match='Set date_order = "dmy" or "mdy"'):
        read(log, known={"another": "dmy"})
    assert read(log, 'date_order = "mdy"').column("started_at") == ["2024-01-02 00:00"]
    earlier = read(log + "A,13/02/2024\n").summary
    remembered = read(log, known={earlier.date_scope: earlier.date_order})
    assert remembered.column("started_at") == ["2024-02-01 00:00"]
    assert remembered.summary.date_order is None
    with pytest.raises(UnreadableFileError, match='"13/02/2024" are day first'):
        read(log + "A,03/02/2024\nA,13/02/2024\n", 'date_order = "mdy"')


def test_open_marks_and_units_need_their_settings(read):
    log = "asset;start;downtime\nA;2024-01-01;1,200\n"
    with pytest.raises(UnreadableFileError, match="Set duration_unit"):
        read(log)
    with pytest.raises(UnreadableFileError, match="Set decimal"):
        read(log, 'duration_unit = "minutes"')
    assert read(log, 'duration_unit = "minutes"\ndecimal = "."').column("duration_hours") == [20]


def test_unknown_downtime_is_not_zero_and_not_open(read):
    assert read("asset,start\nA,2024-01-01\n").column("records_end") == [False]
    log = read("""
        asset,start,end,duration_hours
        open,2024-01-01 10:00,,
        same day,2024-01-01 10:00,2024-01-01,
        timed,2024-01-01 10:00,2024-01-02,20
        days,2024-01-01,2024-01-03,
    """)
    assert log.column("records_end") == [True, False, True, True]
    assert log.column("ended_at") == [None, None, "2024-01-02 06:00", "2024-01-03 00:00"]
    assert log.column("date_only") == [False, False, False, True]


def test_a_shift_log_runs_past_midnight(read):
    log = read(
        "Machine,Date,Start time,End time\nA,13/01/2024,22:30,01:15\nA,14/01/2024,8:00,24:00\n"
    )
    assert log.column("ended_at") == ["2024-01-14 01:15", "2024-01-15 00:00"]
    assert "Row 2 has an end that is only a time of day" in log.notes


def test_an_outage_in_the_repeated_hour_is_kept_and_flagged(read):
    log = read(
        "asset,start,end\nA,2024-11-03 01:50,2024-11-03 01:10\n", timezone="America/New_York"
    )
    assert log.column("started_at") + log.column("ended_at") == [
        "2024-11-03 05:50",
        "2024-11-03 06:10",
    ]
    assert "clocks changed" in log.notes


def test_usual_kinds_count_until_the_source_lists_its_own(read):
    log = "asset,start,work type\n" + "".join(
        f"A,2024-01-01,{kind}\n" for kind in ("pm", "CM", "Wash", "", "Test run")
    )
    plain = read(log)
    assert plain.column("kind") == ["preventive"] + ["corrective"] * 4
    assert '"Test run" (1), "Wash" (1)' in plain.notes
    own = read(log, 'kinds = { preventive = ["wash"], ignore = ["test*"] }')
    assert own.column("kind") == ["corrective", "corrective", "preventive", "corrective"]
    assert own.summary.rows_ignored == 1


def test_every_form_of_mapping(read):
    log = read(
        """
        Plant: North
        Line,No,Day,At,Seen,Mech,Elec,Labour,Parts,State,Trial,Notes
        L1,01,13.01.2024,0930,,belt,,10,5,done,,x
        L1,02,00.00.0000,,14.01.2024,,fuse,,7,done,,x
        L1,,15.01.2024,,,,,,,done,,x
        L1,03,15.01.2024,,,,,,,draft,,x
        L1,04,15.01.2024,,,,,,,done,yes,x
        """,
        """
        keep.State = "DONE"
        ignore.Trial = ["y*"]
        [columns]
        asset_id = ["line", "no"]
        started_at = { first = [["Day", "At"], "Seen"] }
        component = { heading = ["Mech", "Elec"] }
        resolution = { first = ["Mech", "Elec"] }
        description = []
        cost = ["Labour", "Parts"]
        site = { preamble = "Plant" }
        asset_type = { file_name = '(\\w+)-2024' }
        indicated = { constant = "no" }
        """,
        name="2024/press-2024.csv",
    )
    assert log.column("asset_id") == ["L1-01", "L1-02"]
    assert log.column("started_at") == ["2024-01-13 09:30", "2024-01-14 00:00"]
    assert log.column("component") == ["Mech", "Elec"]
    assert log.column("resolution") == ["belt", "fuse"]
    assert log.column("cost") == [15, 7]
    constants = [log.column(name)[0] for name in ("site", "asset_type", "indicated", "description")]
    assert constants == ["North", "press", False, None]
    assert (log.summary.rows_quarantined, log.summary.rows_ignored) == (1, 2)


def test_a_wrong_mapping_suggests_the_right_column(read):
    with pytest.raises(UnreadableFileError, match='no column "Strat"; did you mean "Start"'):
        read("Asset,Start\nA,2024-01-01\n", 'columns.started_at = "Strat"')


def test_a_column_that_was_not_recognised_is_reported(read):
    log = read("asset,start,Back on,Meter (km)\nA,2024-01-01,2024-01-02,5\n")
    assert "not read: Back on, Meter (km). None was recognised as an end" in log.notes


def test_the_first_matching_source_wins():
    settings = Settings(
        source=[
            {"name": "north", "files": "north/*"},
            {"name": "lifts", "files": ["outages-*.csv", "old [1].csv"]},
        ]
    )
    names = ["north/outages-1.csv", "south/OUTAGES-1.CSV", "old [1].csv", "other.csv"]
    found = [source_for(name, settings) for name in names]
    assert [source and source.name for source in found] == ["north", "lifts", "lifts", None]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"columns": {"asset": "A"}}, 'did you mean "asset_id"'),
        ({"columns": {"site": {"constant": "a", "preamble": "b"}}}, "exactly one of"),
        ({"columns": {"site": {"file_name": "*.csv"}}}, "not a regular expression"),
        ({"kinds": {"preventative": ["PM"]}}, 'did you mean "preventive"'),
        ({"kinds": {"preventive": ["PM"], "other": ["pm"]}}, "under both"),
        ({"codes": {"reset": [1]}}, 'did you mean "reset_okay"'),
        ({"profile": "maxim"}, 'did you mean "maximo"'),
        ({"encoding": "ansi-ish"}, "not an encoding"),
    ],
)
def test_wrong_settings_get_a_suggestion(settings, words):
    with pytest.raises(ValidationError, match=words):
        Source(name="x", **settings)


@pytest.mark.parametrize(
    ("rule", "hours"),
    [('["Wait (h)", "Fix (min)"]', [3, 0.5]), ('{ first = ["Wait (h)", "Fix (min)"] }', [1, 0.5])],
)
def test_each_duration_column_is_read_in_its_own_unit(read, rule, hours):
    text = "asset,start,Wait (h),Fix (min)\nA,2024-01-01,1,120\nA,2024-01-02,,30\n"
    assert read(text, f"columns.duration_hours = {rule}").column("duration_hours") == hours


def test_an_end_time_beside_a_blank_date_closes_the_outage(read):
    log = read(
        """
        asset,Day,At,Half,End date,End time
        A,2024-01-01,8:00,PM,,22:00
        A,2024-01-02,8:00,AM,,00:00:00
        """,
        'columns.started_at = ["Day", "At", "Half"]',
    )
    assert log.column("started_at") == ["2024-01-01 20:00", "2024-01-02 08:00"]
    assert log.column("ended_at") == ["2024-01-01 22:00", None]


def test_an_asset_list_in_the_workbook_does_not_pass_for_events_unseen(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        row = {"Asset": ["A"], "Start date": ["2024-01-01"]}
        pd.DataFrame(row).to_excel(book, sheet_name="Assets", index=False)
        pd.DataFrame(row | {"End": ["2024-01-02"]}).to_excel(book, sheet_name="Log", index=False)
    assert 'Sheet "Assets" was read as part of the log' in read(tmp_path / "log.xlsx").notes


def test_a_row_whose_cells_have_shifted_is_not_spared(read):
    log = read("asset,start,text,kind,cost\nA,2024-01-01,leak,PM,5\nA,2024-01-02,won,t go,PM\n")
    assert "may have shifted" in log.set_aside[3]
