"""Runs with no Prefect server, as under plain cron, and what they tell the webhook."""

import socket
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from tests.flows.operations import QUIET_RUN, WITHOUT_EXTRAS, Receiver, files_holding, small_log
from wearline.flows import pipeline, running
from wearline.flows.launch import launch
from wearline.flows.pipeline import STEPS
from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import read_state
from wearline.flows.service import attempt, notices, webhook
from wearline.flows.service.records import undelivered
from wearline.flows.service.status import check_project
from wearline.schemas.errors import UsageError


@pytest.fixture
def receiver(plant, monkeypatch):
    monkeypatch.setattr(webhook, "_WAITS_SECONDS", (0, 0))
    with Receiver() as receiver:
        plant.write("wearline.toml", f"{WITHOUT_EXTRAS}\n[serve]\nwebhook_url = '{receiver.url}'")
        plant.project.private.mkdir()
        yield receiver


def errors(receiver):
    return [body["details"]["error"] for body in receiver.received]


def test_a_direct_run_tells_of_refusals_silence_and_changes(plant, receiver):
    plant.write("inbox/log.csv", small_log("P1"))
    launch(RunRequest(plant.root))
    assert receiver.received == []

    plant.write("inbox/menu.csv", "dish,price\nsoup,4\n")
    plant.write(
        "registers/components.csv", "asset_type,component,mandated_interval_hours\nall,seal,500"
    )
    result = launch(RunRequest(plant.root, scheduled=True))

    refused, silent, changed = receiver.received
    assert (refused["event"], refused["details"]["files"][0]["file"]) == (
        notices.FILE_REFUSED,
        "menu.csv",
    )
    assert (silent["event"], silent["details"]["count"]) == (notices.SOURCE_SILENT, 1)
    assert changed["event"] == notices.RECOMMENDATION_CHANGED
    assert changed["details"]["changes"] == result.changes
    assert "Seal: the interval changed" in changed["text"]
    assert "secret-token" not in plant.query("from runs").to_csv()

    by_hand = launch(RunRequest(plant.root))
    assert by_hand.as_of > result.as_of
    assert (
        by_hand.silent_sources == result.silent_sources == read_state(plant.project).silent_sources
    )


def test_broken_settings_are_told_to_the_last_good_address(plant, receiver):
    webhook.deliver(plant.project, [])
    plant.write("wearline.toml", "[serve")

    with pytest.raises(UsageError):
        launch(RunRequest(plant.root))

    assert "wearline.toml" in receiver.of(notices.RUN_FAILED)[0]["text"]


def test_an_address_from_the_environment_is_never_stored(plant, receiver, monkeypatch):
    plant.write("wearline.toml", "[serve]\nwebhook_url_env = 'PLANT_HOOK'")
    webhook.deliver(plant.project, [notices.failure_notice("first")])
    assert undelivered(plant.project) == (1, "PLANT_HOOK is not set")

    monkeypatch.setenv("PLANT_HOOK", receiver.url)
    plant.write("wearline.toml", "[serve")
    webhook.deliver(plant.project, [notices.failure_notice("second")])

    assert errors(receiver) == ["first", "second"]
    assert files_holding(plant.root, "secret-token") == []


def test_a_receiver_that_stumbles_is_tried_again(plant, receiver):
    receiver.statuses = [503, 429]
    webhook.deliver(plant.project, [notices.failure_notice("first")])

    assert errors(receiver) == ["first"]


def test_what_could_not_be_sent_shows_in_status_and_goes_with_the_next_run(plant, receiver, caplog):
    def warnings():
        checks = check_project(plant.project, datetime.now(UTC))
        return [check.detail for check in checks if check.name == "webhook"]

    receiver.statuses = [500] * 3
    webhook.deliver(plant.project, [notices.failure_notice("first")])
    assert warnings() == ["1 notice not delivered (HTTP 500)."]
    assert "HTTP 500" in caplog.text
    assert "secret-token" not in caplog.text

    webhook.deliver(plant.project, [notices.failure_notice("second")])
    assert errors(receiver) == ["first", "second"]
    assert warnings() == []


def test_a_rejected_notice_does_not_block_the_others(plant, receiver):
    receiver.statuses = [413]
    webhook.deliver(plant.project, [notices.failure_notice(text) for text in ("first", "second")])
    assert undelivered(plant.project) == (1, "HTTP 413")

    webhook.deliver(plant.project, [])
    assert errors(receiver) == ["second"]


def test_text_from_a_log_stays_text(plant):
    name = "<!channel> ![x](http://example.org/x.png)\x1b[2J\n# title"
    result = replace(QUIET_RUN, refused=[(name, "No start.")])

    text = notices.result_notices(result)[0].payload(plant.project)["text"]
    markdown = notices.result_markdown(result)

    assert not {"<", "\x1b", "\n"} & set(text)
    for markup in ("<!", "![", "http://", "\x1b", "\n# title"):
        assert markup not in markdown


def test_a_direct_run_retries_only_what_can_pass(plant, monkeypatch):
    plant.write("registers/assets.csv", "asset_id,utilisation\nP1,lots\n")
    calls = []

    class BusyOnce(pipeline.Step):
        def __call__(self, build):
            calls.append(self.name)
            if len(calls) == 1:
                raise PermissionError("the file is open in Excel")
            super().__call__(build)

    monkeypatch.setattr(running, "STEPS", (BusyOnce(**vars(STEPS[0])),))
    monkeypatch.setattr(attempt, "RETRY_WAITS_SECONDS", (0,))

    with pytest.raises(UsageError, match="utilisation"):
        launch(RunRequest(plant.root))
    assert len(calls) == 2 <= STEPS[0].retries


def test_with_no_server_there_the_run_goes_ahead_without_importing_prefect(plant, monkeypatch):
    script = """if True:
        import sys
        from wearline.flows.launch import launch
        from wearline.flows.run_context import RunRequest
        plant = RunRequest(sys.argv[1])
        try:
            launch(plant, on_step=lambda step: sys.exit(step.name))
        finally:
            print("prefect" in sys.modules)
    """
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/api")
        ended = subprocess.run(
            [sys.executable, "-c", script, str(plant.root)], capture_output=True, text=True
        )

    assert ended.stdout.split() == ["False"]
    assert "does not answer, so this run goes without it.\n" in ended.stderr
    assert ended.stderr.endswith(f"\n{STEPS[0].name}\n")
