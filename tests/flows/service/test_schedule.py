from datetime import UTC, datetime

import pytest
from pydantic import ValidationError

from wearline.flows.service.schedule import next_run_after, nightly_as_of
from wearline.schemas.settings import Settings
from wearline.schemas.settings.serve import ServeSettings


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def test_the_schedule_keeps_local_time_across_a_change_of_the_clocks():
    settings = Settings(timezone="America/New_York", serve={"cron": "0 4 * * *"})

    assert next_run_after(settings, utc("2024-03-09 00:00")) == utc("2024-03-09 09:00")
    assert next_run_after(settings, utc("2024-03-09 09:00")) == utc("2024-03-10 08:00")


def test_the_schedule_can_have_a_zone_of_its_own_or_be_off():
    own_zone = Settings(timezone="America/New_York", serve={"timezone": "Asia/Tokyo"})

    assert next_run_after(own_zone, utc("2024-01-01 00:00")) == utc("2024-01-01 17:00")
    assert next_run_after(Settings(serve={"cron": ""}), utc("2024-01-01 00:00")) is None


@pytest.mark.parametrize(
    ("last_as_of", "expected"),
    [
        (None, "2024-05-02 02:00"),
        ("2024-05-01 02:00", "2024-05-02 02:00"),
        ("2024-05-02 08:00", "2024-05-02 08:00"),  # A run on arrival overtook the late one.
        ("2030-01-01 00:00", "2024-05-02 02:00"),  # Somebody tried out a date in the future.
    ],
)
def test_a_nightly_run_is_as_of_its_time_but_never_goes_back(last_as_of, expected):
    scheduled_at, now = utc("2024-05-02 02:00"), utc("2024-05-02 09:00")
    assert nightly_as_of(scheduled_at, last_as_of and utc(last_as_of), now) == utc(expected)


@pytest.mark.parametrize("cron", ["nightly", "0 25 * * *", "0 2 30 2 *", "0 0 2 * * *"])
def test_a_wrong_cron_gets_an_example(cron):
    with pytest.raises(ValidationError, match="for 02:00 daily"):
        ServeSettings(cron=cron)


@pytest.mark.parametrize("url", ["example.org/hook", "file:///tmp/hook", "https://"])
def test_a_webhook_must_be_a_web_address(url):
    with pytest.raises(ValidationError, match="whole address"):
        ServeSettings(webhook_url=url)
