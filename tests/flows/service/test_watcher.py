import os
from datetime import UTC, datetime

from wearline.flows.service.watcher import Watcher, read_seen, record_seen, take_snapshot, unseen

SETTLE_SECONDS = 5


def ask_times(snapshot_at, seconds, is_ever_seen=True):
    """The seconds at which a watcher that looks once a second asks for a run."""
    watcher, seen, times = Watcher(), {}, []
    for now in range(seconds):
        snapshot = snapshot_at(now)
        if names := watcher.due(snapshot, seen, now, SETTLE_SECONDS):
            watcher.asked(names, now)
            times.append(now)
            seen = snapshot if is_ever_seen else seen
    return times


def test_a_file_being_written_waits_until_it_is_still():
    assert ask_times(lambda now: {"inbox/a.csv": [0, min(now, 20)]}, 100) == [25]


def test_a_burst_asks_once_after_its_last_file():
    def burst(now):
        return {f"inbox/{n}.csv": [0, 1] for n in range(10) if 3 * n <= now}

    assert ask_times(burst, 100) == [27 + SETTLE_SECONDS]


def test_a_log_that_never_stops_growing_does_not_hold_up_the_others_for_ever():
    times = ask_times(lambda now: {"inbox/a.csv": [0, 1], "inbox/live.csv": [0, now]}, 1000)
    assert times == [125]


def test_a_request_that_leads_to_nothing_is_repeated_ever_more_rarely():
    times = ask_times(lambda now: {"inbox/a.csv": [0, 1]}, 2000, is_ever_seen=False)
    assert times == [5, 5 + 15, 20 + 60, 80 + 240, 320 + 960]


def test_a_new_file_need_not_wait_for_the_repeat():
    def later_another(now):
        return {"inbox/a.csv": [0, 1]} | ({"inbox/b.csv": [0, 1]} if now >= 400 else {})

    assert 405 in ask_times(later_another, 500, is_ever_seen=False)


def test_inputs_are_watched_and_outputs_and_litter_are_not(plant):
    inputs = ["inbox/site/log.csv", "registers/assets.csv", "sql/mine.sql", "wearline.toml"]
    others = ["inbox/~$log.xlsx", "inbox/log.csv.part", "reports/latest/index.html", "notes.txt"]
    for name in inputs + others:
        plant.write(name, "x")

    assert unseen(take_snapshot(plant.project), {}) == inputs


def test_removing_a_register_calls_for_a_run_and_removing_a_log_does_not(plant):
    paths = [plant.write(name, "x") for name in ("inbox/log.csv", "registers/assets.csv")]
    seen = take_snapshot(plant.project)
    for path in paths:
        path.unlink()

    assert unseen(take_snapshot(plant.project), seen) == ["registers/assets.csv"]


def test_logs_that_a_run_could_not_use_whole_stay_unseen(plant):
    as_of = datetime(2024, 6, 1, tzinfo=UTC)
    plant.project.private.mkdir()
    for name, seconds in [("old.csv", -60), ("growing.csv", -60), ("after.csv", 60)]:
        os.utime(plant.write(f"inbox/{name}", "x"), (0, as_of.timestamp() + seconds))
    snapshot = take_snapshot(plant.project)

    record_seen(plant.project, snapshot, ["growing.csv"], as_of)

    assert unseen(snapshot, read_seen(plant.project)) == ["inbox/after.csv", "inbox/growing.csv"]
