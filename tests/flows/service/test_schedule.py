import asyncio
from datetime import UTC, datetime, timedelta

import pytest
from prefect.server.schemas.schedules import CronSchedule, RRuleSchedule
from pydantic import ValidationError

from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import update_state
from wearline.flows.running import run_pipeline
from wearline.flows.service.deployments import prefect_schedule
from wearline.flows.service.records import service_dir, write_heartbeat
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


def prefect_times(settings, since, count):
    """As the Prefect server works them out from the schedule that we register."""
    schedule = prefect_schedule(settings)
    on_server = (
        CronSchedule(cron=schedule.cron, timezone=schedule.timezone, day_or=schedule.day_or)
        if schedule.cron
        else RRuleSchedule(rrule=schedule.rrule, timezone=schedule.timezone)
    )
    return [time.astimezone(UTC) for time in asyncio.run(on_server.get_dates(count, since))]


@pytest.mark.parametrize(
    "cron",
    [
        *("0 4 * * *", "30 4 * * MON-FRI", "0 4 1,15 * *", "0 */6 * * 0", "0 4 * * 7"),
        *("0 4 1 * MON", "0 4 1-7 * 1", "0 4 */2 * 1", "0 4 13 * */2", "0 4 L * 3"),
        *("0 4 * * 5L", "0 4 LW * *", "0 4 L * *", "0 4 * * 1#2", "0 4 L,15 JAN-JUN *"),
        *("5/20 4 * * *", "0 4 * * 3-3", "0 4 * * 5-7", "0 4 2-30/7 */2 *"),
    ],
)
def test_status_and_prefect_expect_a_run_at_the_same_times(cron):
    settings = Settings(timezone="Europe/Berlin", serve={"cron": cron})
    since = datetime.now(UTC).replace(second=30)
    ours = [since]
    for _ in range(30):
        ours.append(next_run_after(settings, ours[-1]))

    assert prefect_times(settings, since, 30) == ours[1:]


@pytest.mark.parametrize(
    ("cron", "day"), [("0 4 * * 5L", "08-30"), ("0 4 LW * *", "08-30"), ("0 4 20 * MON", "08-05")]
)
def test_the_odd_lines_mean_what_they_mean_to_cron(cron, day):
    # 31 August 2024 was a Saturday.
    due_at = next_run_after(Settings(serve={"cron": cron}), utc("2024-08-01 12:00"))
    assert due_at == utc(f"2024-{day} 04:00")


@pytest.mark.parametrize("cron", ["nightly", "0 25 * * *", "0 2 30 2 *", "0 0 2 * * *"])
def test_a_wrong_cron_gets_an_example(cron):
    with pytest.raises(ValidationError, match="for 02:00 daily"):
        ServeSettings(cron=cron)


@pytest.mark.parametrize("url", ["example.org/hook", "file:///tmp/hook", "https://"])
def test_a_webhook_must_be_a_web_address(url):
    with pytest.raises(ValidationError, match="whole address"):
        ServeSettings(webhook_url=url)


@pytest.mark.parametrize(
    ("is_served", "unattended_hours_ago", "as_of", "counts_up_to_now"),
    [
        (True, None, None, True),
        (False, 5, None, True),  # cron ran it last night
        (False, 500, None, False),
        (False, None, None, False),
        (True, None, "2024-06-01", False),
    ],
)
def test_a_run_by_hand_keeps_the_time_and_the_warnings_of_unattended_runs(
    plant, is_served, unattended_hours_ago, as_of, counts_up_to_now
):
    now, seen = datetime.now(UTC), []
    service_dir(plant.project).mkdir(parents=True)
    if is_served:
        write_heartbeat(plant.project, "", owns_server=True, is_ready=False)
    if unattended_hours_ago:
        update_state(plant.project, unattended_at=now - timedelta(hours=unattended_hours_ago))

    def look(step, context):
        seen.append(context.request.scheduled)
        raise SystemExit

    with pytest.raises(SystemExit):
        run_pipeline(RunRequest(plant.root, as_of=as_of and utc(as_of)), look)
    assert seen == [counts_up_to_now]
