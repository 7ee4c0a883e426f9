"""The rows here are synthetic, under each system's usual headers."""

import pytest


def lines(*rows):
    return "\n".join(rows) + "\n"


def test_sap_notifications(read):
    log = read(
        lines(
            "Notification;Notifictn type;Notif.date;Equipment;Description;Functional Loc.;"
            "Description;Description;Breakdown;Malfunct. start;Start Malfn (T);Malfunct.end;"
            "Malfunction end;Breakdown dur.;System status;Damage Code",
            "1001;M2;14.01.2024;P1;Pump;F1;Hall;Leak;X;13.01.2024;22:00:00;13.01.2024;24:00:00;"
            "2,00;NOCO;D1",
            "1002;M2;15.01.2024;;;F1;Hall;Noise;X;00.00.0000;00:00:00;;00:00:00;0,00;OSNO;",
            "1003;M1;16.01.2024;P1;Pump;F1;Hall;Drip;;16.01.2024;08:00:00;;00:00:00;0,00;OSNO;",
            "1004;M2;17.01.2024;P1;Pump;F1;Hall;Twice;X;17.01.2024;08:00:00;;;0,00;NOCO DLFL;",
        )
    )
    assert (log.summary.source, log.summary.date_order) == ("sap_notifications", "dmy")
    assert log.column("asset_id") == ["P1", "F1", "P1"]
    assert log.column("description") == ["Leak", "Noise", "Drip"]
    assert log.column("started_at") == ["2024-01-13 22:00", "2024-01-15 00:00", "2024-01-16 08:00"]
    assert log.column("ended_at") == ["2024-01-14 00:00", None, None]
    assert log.column("records_end") == [True, True, None]
    assert log.set_aside == {5: "The notification is flagged for deletion."}
    assert log.rows[3]["event_id"] == "1004"


@pytest.mark.parametrize("suffix", ["", " time"])
def test_sap_notifications_under_their_long_labels(read, suffix):
    start, end = "Malfunction Start", "Malfunction End"
    log = read(f"""
        Notification,Equipment,{start},{start}{suffix},{end},{end}{suffix}
        1,P1,13.01.2024,22:00:00,14.01.2024,01:00:00
    """)
    assert log.column("started_at") == ["2024-01-13 22:00"]
    assert log.column("ended_at") == ["2024-01-14 01:00"]


def test_sap_orders(read):
    log = read("""
        Order,Order Type,Equipment,Description,Bsc start,Actual start,Actual Finish,Total act.costs,System status
        1,PM01,P1,Leak,01/13/2024,01/14/2024,01/16/2024,"1,200.50",TECO
        2,PM02,P1,Service,01/20/2024,,,0.00,TECO
        3,PM02,P1,Service,02/20/2024,,,0.00,REL
        4,PM01,P1,Leak,02/21/2024,,,0.00,CLSD NCMP
    """)  # noqa: E501
    assert log.summary.profile == "sap_orders"
    assert log.column("kind") == ["corrective", "preventive"]
    assert log.column("started_at") == ["2024-01-14 00:00", "2024-01-20 00:00"]
    assert log.column("records_end") == [True, False]
    assert log.column("cost") == [1200.5, 0]
    assert log.summary.rows_ignored == 2


def test_maximo(read):
    day = "2024-01-"
    log = read(
        lines(
            "wonum,assetnum,location,worktype,status,reportdate,actstart,actfinish,actlabcost,"
            "actmatcost,actlabhrs",
            f"1,A,L,CM,COMP,{day}01 08:00,{day}01 10:00,{day}01 12:00,100,50,9",
            f"2,A,L,PM,CLOSE,{day}01 00:00,{day}20 10:00,{day}20 11:00,30,,1",
            f"3,,L,EM,COMP,{day}25 09:00,{day}24 22:00,{day}24 23:00,,,",
            f"4,A,L,CM,INPRG,{day}26 09:00,,,,,",
            f"5,A,L,CM,CLOSE,{day}27 09:00,,,,,",
            f"6,A,L,PM,WSCH,{day}28 00:00,,,,,",
            f"7,A,L,CM,CAN,{day}29 00:00,,,,,",
        )
    )
    assert log.column("asset_id") == ["A", "A", "L", "A", "A"]
    assert log.column("started_at")[:3] == [f"{day}01 08:00", f"{day}20 10:00", f"{day}24 22:00"]
    assert log.column("repair_started_at")[0] == f"{day}01 10:00"
    assert log.column("records_end") == [True, True, True, True, False]
    assert log.column("cost") == [150, 30, None, None, None]
    assert list(log.set_aside) == [7, 8]


def test_greenbyte(read):
    export = """
        # Turbine: T07
        # Turbine type: Model 3
        # Time zone: Europe/Oslo
        # Time interval: 2024-01-01 00:00:00 - 2024-02-01 00:00:00 (31 days)
        #
        Timestamp start,Timestamp end,Duration,Status,Code,Message,Comment,IEC category
        2024-01-02 10:00:00,2024-01-02 11:00:00,01:00:00,Stop,1,Pitch fault,,Forced outage
        2024-01-03 10:00:00,-,-,Stop,2,Service,,Scheduled Maintenance
        2024-01-04 10:00:00,-,-,Warning,3,Warm,,
    """
    log = read(export)
    assert log.column("asset_id") == ["T07", "T07"]
    assert log.column("started_at") == ["2024-01-02 09:00", "2024-01-03 09:00"]
    assert log.column("kind") == ["corrective", "preventive"]
    assert log.summary.alarm_feed
    assert log.summary.observed_to.isoformat() == "2024-01-31T23:00:00+00:00"
    changed = read(
        export, 'keep.Status = ["Stop", "Warning"]\ncolumns.site = { constant = "Hill" }'
    )
    assert (changed.summary.source, changed.column("site")) == ("mine", ["Hill"] * 3)
