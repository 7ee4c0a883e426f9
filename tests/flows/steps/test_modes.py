"""Modes in a run. Each case has an asset of its own, and all share one run."""

import pytest

from wearline.flows.steps import modes
from wearline.schemas.errors import UsageError

SETTINGS = """
    [[source]]
    name = "orders"
    files = "orders.csv"
    [source.codes]
    false_alarm = ["FA"]
    unknown = ["ZZ"]

    [[source]]
    name = "scada"
    files = "alarms.csv"
    alarm_feed = true
"""

ORDERS = """
event_id,asset_id,component,started_at,ended_at,kind,description,code,indicated,indication_correct,repaired,outage_mode
text,A1,,2024-01-01 08:00,2024-01-01 10:00,,"Alarm, replaced detector",,,,,
code,A2,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,fa,,,,
facts,A3,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,FA,true,true,false,
mode,A4,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,FA,true,true,false,cannot_justify
corrected,A5,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,FA,,,,cannot_justify
by start,A6,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,,,,,
part,A7,,2024-01-01 08:00,2024-01-01 10:00,,replaced seal,,true,,,
silent,A8,,2024-01-01 08:00,2024-01-01 17:00,,Under Investigation,,true,,,
coded unknown,A9,,2024-01-01 08:00,2024-01-01 11:00,,replaced seal,ZZ,,,,
planned,A10,,2024-01-01 08:00,2024-01-01 10:00,preventive,replaced seal,,,,,
assisted,B1,bearing,2024-01-01 09:00,2024-01-01 12:00,,replaced bearing,,,,,
misled,B2,probe,2024-01-01 09:00,2024-01-01 12:00,,replaced probe,,,,,
false,B3,,2024-01-01 09:00,2024-01-01 12:00,,NFF,,,,,
blank,B4,,2024-01-01 08:05,2024-01-01 08:10,,see log,,,,,
service,B5,,2024-01-01 07:00,2024-01-01 12:00,preventive,service,,,,,
told,B6,,2024-01-01 08:00,2024-01-01 10:00,,High temp alarm,,,,,
told work,B6,fan,2024-01-01 09:00,2024-01-01 11:00,,replaced fan,,,,,
missed,C1,,2024-01-01 08:00,2024-01-01 09:00,,"noise, NFF",,,,,
first,C1,seal,2024-01-05 08:00,2024-01-05 09:00,,replaced seal,,,,,
repeat,C1,seal,2024-01-08 08:00,2024-01-08 09:00,,replaced seal,,,,,
late,C1,seal,2024-02-08 08:00,2024-02-08 09:00,,replaced seal,,,,,
other part,C2,fan,2024-01-01 08:00,2024-01-01 09:00,,"noise, NFF",,,,,
unrelated,C2,seal,2024-01-02 08:00,2024-01-02 09:00,,replaced seal,,,,,
too late,C2,fan,2024-02-01 08:00,2024-02-01 09:00,,replaced fan,,,,,
"""

ALARMS = """
event_id,asset_id,component,started_at,ended_at,description
on assisted,B1,,2024-01-01 08:00,2024-01-01 10:00,Vibration high
on misled,B2,,2024-01-01 08:00,2024-01-01 10:00,Vibration high
on false,B3,gearbox,2024-01-01 08:00,2024-01-01 10:00,Vibration high
on blank,B4,,2024-01-01 08:00,2024-01-01 08:15,Vibration high
on service,B5,,2024-01-01 08:00,2024-01-01 08:15,Manual stop
short,D1,,2024-01-01 08:00,2024-01-01 08:10,Overspeed
request,D2,,2024-01-01 08:00,2024-01-01 08:10,Replace filter
long,D3,,2024-01-01 08:00,2024-01-01 13:00,Overspeed
chain 1,D4,,2024-01-01 08:00,2024-01-01 08:50,Overspeed
chain 2,D4,,2024-01-01 08:40,2024-01-01 09:30,Brake
open,D5,,2024-02-08 08:50,,Overspeed
"""

CORRECTIONS = """
    event_id,asset_id,started_at,outage_mode,indicated,indication_correct,repaired
    corrected,,,assisted_repair,,,
    ,A6,2024-01-01 08:00,,,,false
    no such event,,,false_alarm,,,
"""


@pytest.fixture(scope="module")
def run(make_plant):
    plant = make_plant()
    plant.write("wearline.toml", SETTINGS)
    plant.write("inbox/orders.csv", ORDERS)
    plant.write("inbox/alarms.csv", ALARMS)
    plant.write("registers/corrections.csv", CORRECTIONS)
    plant.run(as_of="2024-02-08 09:00", until="classify_outages")
    return plant


@pytest.fixture(scope="module")
def events(run):
    return {
        row["event_id"]: row for row in run.context.arrow("from int_events_classified").to_pylist()
    }


@pytest.mark.parametrize(
    ("event_id", "mode", "basis", "is_failure"),
    [
        ("text", "misled_repair", "text", True),
        ("code", "false_alarm", "code", False),
        ("facts", "reset_okay", "explicit_facts", False),
        ("mode", "cannot_justify", "explicit_mode", False),
        ("corrected", "assisted_repair", "correction", True),
        ("by start", "cannot_justify", "correction", False),
        ("part", "assisted_repair", "explicit_facts", True),
        ("silent", "unknown", "explicit_facts", True),
        ("coded unknown", "unknown", "code", True),
        ("planned", None, None, False),
        ("assisted", "assisted_repair", "text", True),
        ("on assisted", "assisted_repair", "outage", False),
        ("misled", "misled_repair", "text", True),
        ("on misled", "misled_repair", "outage", False),
        ("false", "false_alarm", "text", False),
        ("blank", "unknown", "outage", True),
        ("on blank", "unknown", "outage", False),
        ("on service", "unknown", "alarm_feed", False),
        ("told work", "assisted_repair", "text", True),
        ("short", "reset_okay", "alarm_feed", False),
        ("request", "reset_okay", "alarm_feed", False),
        ("long", "unknown", "alarm_feed", True),
        ("chain 1", "unknown", "alarm_feed", True),
        ("open", "unknown", "alarm_feed", True),
    ],
)
def test_the_best_evidence_decides(events, event_id, mode, basis, is_failure):
    event = events[event_id]
    found = event["outage_mode"], event["mode_basis"], event["is_failure"]
    assert found == (mode, basis, is_failure)


def test_evidence_is_the_words_or_the_code(events):
    assert events["text"]["mode_evidence"] == "Alarm; replaced detector"
    assert events["code"]["mode_evidence"] == "fa"
    assert events["assisted"]["mode_evidence"] == "replaced bearing; alarm in the same outage"
    assert events["short"]["mode_evidence"] == "alarm cleared in 10 min with no work"


def test_an_unknown_keeps_its_known_facts(events):
    assert (events["long"]["indicated"], events["long"]["repaired"]) == (True, None)


def test_an_outage_is_charged_to_the_repair_else_to_what_the_alarm_named(run):
    outages = run.context.execute("""
        select asset_id, outage_mode, component, is_failure
        from int_outages_classified join int_outages_merged using (outage_id)
        where asset_id in ('B1', 'B3', 'B6') order by asset_id
    """)
    assert outages.fetchall() == [
        ("B1", "assisted_repair", "bearing", True),
        ("B3", "false_alarm", "gearbox", False),
        ("B6", "assisted_repair", "fan", True),
    ]


def test_repeat_visits_and_missed_faults_are_flagged(events):
    assert [name for name, event in events.items() if event["is_repeat_visit"]] == ["repeat"]
    assert [name for name, event in events.items() if event["is_missed_fault"]] == ["missed"]


def test_the_review_list_starts_with_the_costliest_unknown(run):
    listed = run.query("from unknown_outages order by rank")
    assert list(listed["event_id"][:3]) == ["silent", "long", "coded unknown"]
    assert listed["question"][0] == "Was the alarm right? Was a repair needed?"
    assert listed["share_of_unknown_downtime"].sum() == pytest.approx(1)


def test_a_correction_that_matches_nothing_is_noted(run):
    (note,) = [note for note in run.context.notes if note.topic == "corrections"]
    assert "row 4." in note.message


def test_a_text_is_read_once_until_the_vocabulary_changes(plant):
    def mode():
        modes._read_new_texts(plant.context)
        return plant.query("select repaired from cache.text_facts")["repaired"].tolist()

    plant.write("inbox/log.csv", "asset_id,started_at,description\nP1,2024-01-01 08:00,zapped")
    plant.run(until="classify_outages")
    # A value that the classifier would not give shows whether it ran again.
    plant.context.execute("update cache.text_facts set repaired = false")
    plant.run(until="classify_outages")
    assert mode() == [False]
    plant.write("vocabulary.toml", 'repair = ["zapped"]')
    assert mode() == [True]
    plant.write("vocabulary.toml", 'repair = "zapped"')
    with pytest.raises(UsageError, match=r"vocabulary\.toml"):
        mode()
