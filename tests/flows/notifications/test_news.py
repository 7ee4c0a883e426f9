"""Messages, against a mail server and a web server on loopback."""

import email.policy
import json
import logging
import re
import ssl
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from typer.testing import CliRunner

from tests.flows.operations import QUIET_RUN, Receiver, files_holding, free_port, small_log
from wearline.cli import app
from wearline.flows.launch import launch
from wearline.flows.notifications.news import tell_recipients
from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import update_state
from wearline.flows.service.status import check_project
from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note

TOKEN = "k3PzQ8vLw2NcY7tRb5Xd"
CHANGE = {"asset_type": "pump", "component": "seal", "subject": "interval", "cause": "New costs."}
CHANGE |= {"old_value": "900 h", "new_value": "700 h"}


class Mailbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def mailbox(monkeypatch):
    mailbox, port = Mailbox(), free_port()
    server = Controller(mailbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    address = f"mailto://127.0.0.1:{port}?from=wearline@plant.test&to=planner@plant.test"
    monkeypatch.setenv("PLANT_MAIL", address)
    yield mailbox
    server.stop()


@pytest.fixture
def chat(plant, monkeypatch):
    plant.write("wearline.toml", "[notify]\nurls_env = 'PLANT_CHAT'\n")
    plant.project.private.mkdir()
    with Receiver() as receiver:
        monkeypatch.setenv("PLANT_CHAT", f"json://127.0.0.1:{receiver.port}/{TOKEN}")
        yield receiver


def titles(plant, chat, *outcomes):
    """For each outcome in turn, what the title of its message says, or None if none was sent."""
    said = []
    for outcome in outcomes:
        before = len(chat.received)
        tell_recipients(plant.project, outcome)
        sent = [body["title"].partition(": ")[2] for body in chat.received[before:]]
        said += sent or [None]
    return said


def add_settings(plant, text):
    plant.write("wearline.toml", plant.project.settings_file.read_text() + text)


def test_a_run_mails_its_summary_and_workbook_and_a_failure_once(plant, mailbox):
    plant.write("wearline.toml", "[notify]\nurls_env = 'PLANT_MAIL'\n")
    plant.write("inbox/log.csv", small_log("Pümpe-1"))
    plant.write("inbox/menu.csv", "dish,price\nsoup,4\n")
    result = launch(RunRequest(plant.root))

    (mail,) = mailbox
    assert mail["subject"] == f"Wearline, {plant.root.name}: 1 new problem"
    text = mail.get_body(["plain"]).get_content()
    assert result.headline[0] in text
    assert "could not use menu.csv" in text
    (workbook,) = mail.iter_attachments()
    assert workbook.get_filename() == "kpis.xlsx"
    assert workbook.get_content() == (plant.project.latest_reports / "kpis.xlsx").read_bytes()

    plant.write("wearline.toml", "[notify")
    for request in [
        RunRequest(plant.root, [plant.root / "typo.csv"]),
        *[RunRequest(plant.root)] * 2,
    ]:
        with pytest.raises(UsageError):
            launch(request)
    _, failure = mailbox
    assert failure["subject"].endswith("the run failed")
    assert "not valid TOML" in failure.get_body(["plain"]).get_content()
    assert not list(failure.iter_attachments())


def test_a_problem_is_told_when_it_begins_and_when_it_ends(plant, chat):
    nights = [
        replace(QUIET_RUN, refused=[(f"pumps-2024-05-0{n}.csv", "No start.")]) for n in (1, 2)
    ]
    failures = ["The disk is full (pid 12).", "The disk is full (pid 345).", "Wrong register."]

    assert titles(
        plant, chat, QUIET_RUN, QUIET_RUN, *nights, *failures, nights[1], QUIET_RUN, QUIET_RUN
    ) == [
        *("the results are ready", None, "1 new problem", None),
        *("the run failed", None, "the run failed"),
        *("1 solved problem and 1 open problem", "1 solved problem", None),
    ]


def test_silence_and_drift_are_told_once(plant, chat):
    drifts = [
        replace(QUIET_RUN, notes=[Note("drift", f"{n}.csv has {n} rows a day.")]) for n in (1, 2)
    ]
    assert titles(plant, chat, *drifts, QUIET_RUN) == ["1 new problem", None, None]
    update_state(plant.project, silent_sources=["alarms"])
    assert titles(plant, chat, QUIET_RUN, QUIET_RUN) == ["1 new problem", None]
    update_state(plant.project, silent_sources=[])
    assert titles(plant, chat, QUIET_RUN) == ["1 solved problem"]


def test_the_settings_choose_the_subjects_and_the_reminders(plant, chat, monkeypatch):
    add_settings(plant, "about = 'failures'\nremind_days = 7\n")
    busy = replace(QUIET_RUN, changes=[CHANGE], refused=[("a.csv", "No start.")])
    assert titles(plant, chat, busy, "Full.", "Full.") == [None, "the run failed", None]

    in_a_week = time.time() + 7 * 86400
    monkeypatch.setattr(time, "time", lambda: in_a_week)
    assert titles(plant, chat, "Full.", "Full.") == ["the run failed", None]
    add_settings(plant, "every_run = true")
    assert titles(plant, chat, QUIET_RUN, QUIET_RUN) == [
        "1 solved problem",
        "the results are ready",
    ]


def test_news_that_could_not_be_sent_goes_with_the_next_run_and_shows_no_secret(
    plant, chat, mailbox, caplog, monkeypatch
):
    def warnings():
        checks = check_project(plant.project, datetime.now(UTC))
        return [check.detail for check in checks if check.name == "notification"]

    caplog.set_level(logging.INFO)
    plant.write("wearline.toml", "[notify]\nurls_env = ['PLANT_CHAT', 'PLANT_MAIL']")
    chat.statuses = [500]
    assert titles(plant, chat, replace(QUIET_RUN, changes=[CHANGE])) == [None]
    (warning,) = warnings()
    assert "PLANT_CHAT" in warning
    assert "500" in warning
    with monkeypatch.context() as by_hand:
        by_hand.delenv("PLANT_CHAT")
        assert titles(plant, chat, replace(QUIET_RUN, changes=[CHANGE])) == [None]
        assert "PLANT_CHAT is not set" in warnings()[0]

    assert titles(plant, chat, QUIET_RUN) == ["2 changed recommendations"]
    change = 'Pump, seal: the interval changed from "900 h" to "700 h". New costs.'
    assert change in chat.received[0]["message"]
    assert (warnings(), len(mailbox)) == ([], 2)
    assert TOKEN not in caplog.text + warning
    assert files_holding(plant.root, TOKEN) == []


def local_tls(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(1))
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (path := folder / "localhost.pem").write_bytes(
        builder.sign(key, hashes.SHA256()).public_bytes(pem)
        + key.private_bytes(pem, form, serialization.NoEncryption())
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


@pytest.mark.filterwarnings("ignore:Unverified HTTPS")
def test_teams_slack_and_google_chat_each_get_their_own_form(plant, chat, tmp_path, monkeypatch):
    from apprise.plugins.google_chat import NotifyGoogleChat
    from apprise.plugins.slack import NotifySlack

    monkeypatch.setattr(NotifyGoogleChat, "notify_url", chat.url + "/{workspace}")
    monkeypatch.setattr(NotifySlack, "webhook_url", chat.url)
    name = "<!channel> <at>all</at> <users/all> @everyone [x](http://plant.test)\x1b.csv"
    with Receiver(local_tls(tmp_path)) as teams:
        addresses = [
            f"workflows://127.0.0.1:{teams.port}/flow/{TOKEN}?verify=no",
            f"gchat://space/key/{TOKEN}",
            f"slack://T0000000/B0000000/{TOKEN}",
        ]
        monkeypatch.setenv("PLANT_CHAT", " ".join(addresses))
        tell_recipients(plant.project, replace(QUIET_RUN, refused=[(name, "No start.")]))

    (card,), (google, slack) = teams.received, chat.received
    (attachment,) = card["attachments"]
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    assert {block["type"] for block in attachment["content"]["body"]} == {"TextBlock"}
    assert "entities" not in attachment["content"]["msteams"]
    assert google.keys() == {"text"}
    for body in map(json.dumps, (card, google, slack)):
        assert "No start" in body
        for markup in ("<!channel", "<at>", "<users", "@everyone", "\\u001b", "github"):
            assert markup not in body


def test_apprise_knows_each_address_in_the_manual():
    import apprise

    page = (Path(__file__).parents[3] / "docs/notifications.md").read_text(encoding="utf-8")
    services = map(apprise.Apprise.instantiate, re.findall(r"\| `(\w+://\S+)`", page))
    assert [type(service).__name__.removeprefix("Notify") for service in services] == [
        *("Email", "Email", "Workflows", "Slack", "GoogleChat", "JSON")
    ]


def test_the_test_command_tries_each_address_and_names_the_one_that_fails(plant, mailbox):
    def command():
        return CliRunner().invoke(app, ["notify", "--test", "--project", str(plant.root)])

    assert "No address is set" in str(command().exception)
    plant.write("wearline.toml", "[notify]\nurls_env = 'PLANT_MAIL'\n")
    assert (command().exit_code, mailbox[0]["subject"][-12:]) == (0, "test message")

    down = f"mailto://me:{TOKEN}@127.0.0.1:{free_port()}?from=a@plant.test&to=b@plant.test"
    add_settings(plant, f"urls = ['{down}', 'pigeon://{TOKEN}']")
    ended = command()
    sent, unreachable, unknown = ended.output.splitlines()
    assert (ended.exit_code, sent) == (1, "PLANT_MAIL: The test message was sent.")
    assert unreachable.startswith("notify.urls: Connection error")
    assert unknown.startswith("notify.urls (address 2): Apprise cannot use")
    assert TOKEN not in ended.output
