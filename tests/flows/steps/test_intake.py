"""Deliveries: versions, duplicates, refusals, reading again and withdrawal."""

import os
import threading
import time

import pytest

from wearline.flows import inbox
from wearline.flows.deliveries.withdrawal import withdraw
from wearline.schemas.errors import UsageError

HEADER = "event_id,asset_id,started_at,ended_at,cost"
OPEN, CLOSED = "1,A,2024-01-15 08:00,,10", "1,A,2024-01-15 08:00,2024-01-15 12:00,10"
OTHER = "2,B,2024-01-20 08:00,2024-01-20 09:00,5"


def deliver(plant, name, *rows, header=HEADER, **request):
    plant.write(f"inbox/{name}", "\n".join([header, *rows, ""]))
    return plant.run(until="observe_assets", **request)


def events(plant, columns="event_id, cost"):
    return plant.query(f"select {columns} from int_events_placed order by all").values.tolist()


def loads(plant):
    query = "select file, status, rows_loaded, rows_duplicate from loads"
    return [tuple(row) for row in plant.query(query).values]


def test_a_later_export_closes_an_event_and_an_earlier_one_cannot_reopen_it(plant):
    deliver(plant, "1.csv", OPEN, OTHER)
    deliver(plant, "2.csv", CLOSED, OTHER, OTHER)
    deliver(plant, "3.csv", OPEN)
    assert events(plant, "event_id, downtime_hours") == [["1", 4], ["2", 1]]
    assert [row[2:] for row in loads(plant)] == [(2, 0), (1, 2), (0, 1)]
    assert plant.query("from superseded_events").file.tolist() == ["1.csv"]


def test_updated_at_outranks_delivery_order_up_to_the_as_of_time(plant):
    header = f"{HEADER},updated_at"
    deliver(plant, "new.csv", f"{CLOSED}0,2024-03-01", header=header)
    deliver(plant, "old.csv", f"{CLOSED},2024-02-01", header=header)
    assert events(plant) == [["1", 100]]
    plant.run(until="observe_assets", as_of="2024-02-15")
    assert events(plant) == [["1", 10]]


def test_a_value_that_changes_back_changes_back(plant):
    for row, cost in ((CLOSED, 10), (f"{CLOSED}0", 100), (CLOSED, 10)):
        deliver(plant, "export.csv", row)
        assert events(plant) == [["1", cost]]


def test_rows_that_disagree_within_a_file_give_one_answer_in_any_order(plant):
    rows = [CLOSED, f"{CLOSED}0"]
    for number in range(3):
        deliver(plant, f"{number}.csv", *rows)
        assert events(plant) == [["1", 100]]
        rows.reverse()


def test_an_order_that_a_later_export_cancels_is_taken_back(plant):
    header = "WONUM,ASSETNUM,WORKTYPE,STATUS,DESCRIPTION,REPORTDATE,ACTSTART,ACTFINISH,CHANGEDATE"
    order = "{},A,CM,{},leak,2024-01-15 08:00,2024-01-15 08:00,,2024-01-{} 08:00".format
    deliver(plant, "1.csv", order(1, "APPR", 16), order(2, "APPR", 16), header=header)
    deliver(plant, "2.csv", order(1, "CAN", 17), order(2, "APPR", 16), header=header)
    assert events(plant, "event_id") == [["2"]]
    assert plant.query("from ignored_rows").row_number.tolist() == [2]


def test_two_logs_that_both_count_from_one_do_not_replace_each_other(plant):
    deliver(plant, "a.csv", *(f"{n},A,2024-01-1{n} 08:00,,1" for n in range(5)))
    build = deliver(plant, "b.csv", *(f"{n},B,2024-03-1{n} 08:00,,1" for n in range(5)))
    assert "[[source]]" in dict(build.refused)["b.csv"]
    assert events(plant, "distinct asset_id") == [["A"]]


def test_withdrawal_restores_what_the_file_replaced_and_keeps_what_others_repeat(plant):
    deliver(plant, "1.csv", CLOSED)
    deliver(plant, "mistake.csv", f"{CLOSED}0", OTHER, "3,C,2024-01-21 08:00,,1")
    deliver(plant, "3.csv", OTHER)
    for undo, expected in (
        (False, [["1", 10], ["2", 5]]),
        (True, [["1", 100], ["2", 5], ["3", 1]]),
    ):
        plant.close()
        withdraw(plant.project, "mistake.csv", undo=undo)
        plant.run(until="observe_assets")
        assert events(plant) == expected
    plant.close()
    with pytest.raises(UsageError, match=r"Did you mean mistake\.csv"):
        withdraw(plant.project, "mistak.csv")


def test_a_corrected_mapping_reads_the_archived_file_again(plant):
    block = '[[source]]\nname = "s"\nfiles = "*.csv"\ndate_order = "{}"'.format
    plant.write("wearline.toml", block("mdy"))
    deliver(plant, "log.csv", "1,A,03/04/2024 08:00,,1")
    (plant.project.inbox / "log.csv").unlink()
    plant.write("wearline.toml", block("dmy"))
    plant.run(until="observe_assets")
    assert events(plant, "month(started_at)") == [[4]]
    assert loads(plant) == [("log.csv", "loaded", 1, 0)]


def test_an_ambiguous_file_is_refused_until_its_source_shows_the_date_order(plant):
    build = deliver(plant, "1.csv", "1,A,03/04/2024 08:00,,1")
    assert "date_order" in dict(build.refused)["1.csv"]
    assert plant.run(until="observe_assets").refused == build.refused
    assert not deliver(plant, "2.csv", "2,A,25/04/2024 08:00,,1").refused
    assert events(plant, "month(started_at)") == [[4], [4]]


def test_a_refused_file_stops_counting_once_it_is_taken_away(plant):
    junk = plant.write("inbox/photo.csv", bytes(range(256)) * 4)
    assert [file for file, _ in deliver(plant, "good.csv", CLOSED).refused] == ["photo.csv"]
    junk.unlink()
    assert not plant.run(until="observe_assets").refused


def test_a_file_over_the_limit_is_refused_once_and_loads_when_the_limit_rises(plant):
    plant.write("wearline.toml", "[intake]\nmax_file_gb = 1e-8")
    deliver(plant, "big.csv", CLOSED)
    assert "max_file_gb" in plant.run(until="observe_assets").refused[0][1]
    assert len(loads(plant)) == 1
    plant.write("wearline.toml", "")
    assert not plant.run(until="observe_assets").refused
    assert events(plant) == [["1", 10]]


def test_lock_files_are_passed_over_and_old_files_are_not_parsed_again(plant):
    for name in ("~$log.xlsx", ".~lock.log.csv#", "log.csv.part", "Thumbs.db"):
        plant.write(f"inbox/{name}", "x")
    deliver(plant, "log.csv", CLOSED)
    for archived in plant.project.archive.iterdir():
        archived.write_bytes(b"parsing this would fail")
    plant.run(until="observe_assets")
    assert loads(plant) == [("log.csv", "loaded", 1, 0)]


def test_a_stalled_copy_is_replaced_by_the_whole_file(plant):
    whole = "asset_id,started_at,description\nA,2024-01-15 08:00,seal leaking\n"
    for text in (whole[:-6], whole):
        plant.write("inbox/log.csv", text)
        plant.run(until="observe_assets")
    assert plant.query("from int_events_current").description.tolist() == ["seal leaking"]


def test_a_file_that_is_growing_waits(plant, monkeypatch):
    monkeypatch.setattr(inbox, "SETTLE_SECONDS", 1.0)
    path = plant.write("inbox/log.csv", f"{HEADER}\n")
    done = threading.Event()

    def keep_writing():
        with path.open("a") as file:
            while not done.wait(0.01):
                print(CLOSED, file=file, flush=True)

    writer = threading.Thread(target=keep_writing)
    writer.start()
    try:
        build = plant.run(until="take_in_logs")
    finally:
        done.set()
        writer.join()
    assert build.waiting == ["log.csv"]
    assert loads(plant) == []


def test_files_that_arrive_together_are_taken_oldest_first(plant):
    older = plant.write("inbox/z.csv", f"{HEADER}\n{CLOSED}0\n")
    os.utime(older, (time.time() - 60,) * 2)
    deliver(plant, "a.csv", CLOSED)
    assert events(plant) == [["1", 10]]


def test_changed_keywords_change_the_component_without_a_new_delivery(plant):
    plant.write("inbox/log.csv", "asset_id,started_at,description\nA,2024-01-15,gland leaking\n")
    for keywords, component in (("seal", "whole asset"), ("seal; gland", "Seal")):
        plant.write(
            "registers/components.csv", f"asset_type,component,keywords\nall,Seal,{keywords}"
        )
        plant.run(until="observe_assets")
        assert events(plant, "component") == [[component]]


def test_a_mistyped_year_that_was_corrected_no_longer_stretches_the_window(plant):
    deliver(plant, "1.csv", CLOSED.replace("2024", "2014"))
    deliver(plant, "2.csv", CLOSED)
    assert plant.query("from assets").observed_hours.item() == 4
