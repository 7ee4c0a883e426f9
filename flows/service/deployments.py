"""The two deployments of a project, and the state of their runs on the Prefect server."""

from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from prefect.client.orchestration import PrefectClient
from prefect.client.schemas import filters
from prefect.client.schemas.objects import FlowRun, State, StateType
from prefect.events import DeploymentEventTrigger
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron, RRule, Schedule
from prefect.states import Cancelled, Crashed
from prefect.types.entrypoint import EntrypointType

from wearline.flows.project import Project
from wearline.flows.service.environment import NO_TELEMETRY
from wearline.flows.service.flow import unattended_run
from wearline.flows.service.notices import FILES_ARRIVED, project_key, resource
from wearline.flows.service.recurrence import is_read_alike, recurrence_rules
from wearline.flows.service.schedule import schedule_zone
from wearline.schemas.errors import UsageError
from wearline.schemas.settings import Settings

_TAG = "wearline"
_UNDER_WAY = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]
# A pool's worker can die without telling the server. If the run does live, the next one queues.
_PRESUMED_LOST = timedelta(hours=2)


def prefect_schedule(settings: Settings) -> Schedule:
    cron, zone = settings.serve.cron, schedule_zone(settings)
    if is_read_alike(cron):
        return Cron(cron, timezone=zone.key)
    today = datetime.now(zone).replace(tzinfo=None)
    return RRule(recurrence_rules(cron, today), timezone=zone.key)


class Deployments:
    """`<project>-nightly` runs on the cron, `<project>-on-arrival` on the watcher's event."""

    def __init__(self, client: PrefectClient, project: Project, runner: Runner | str) -> None:
        """`runner` does the runs: one in this process, or the name of a work pool."""
        self._client = client
        self._project = project
        self._runner = runner
        self._ids: dict[str, UUID] = {}

    async def register_nightly(self, settings: Settings) -> None:
        try:
            schedules = [prefect_schedule(settings)] if settings.serve.cron else []
        except ValueError as error:
            raise UsageError(f"Prefect cannot use serve.cron in wearline.toml. {error}") from None
        await self._register(
            "nightly",
            description="Recomputes and publishes, as of the scheduled time.",
            schedules=schedules,
        )

    async def register_on_arrival(self) -> None:
        trigger = DeploymentEventTrigger(
            expect={FILES_ARRIVED},
            match={"prefect.resource.id": resource(self._project)["prefect.resource.id"]},
        )
        await self._register(
            "on-arrival",
            description="Takes in changed logs, registers and settings, as of now.",
            triggers=[trigger],
        )

    async def is_busy(self) -> bool:
        """Whether a run is due or under way."""
        now = datetime.now(UTC)
        return any(
            run.state and (run.state.is_scheduled() or now - run.state.timestamp < _PRESUMED_LOST)
            for run in await self._unfinished_runs()
        )

    async def close_leftovers(self) -> None:
        """End the runs that an earlier service left. One run catches up for them all."""
        for run in await self._unfinished_runs():
            state: State = (
                Cancelled(message="The service was down at this time.")
                if run.state and run.state.is_scheduled()
                else Crashed(message="The service ended during this run.")
            )
            await self._client.set_flow_run_state(run.id, state, force=True)

    async def remove_others(self) -> None:
        """On the project's own server: drop what it registered before it was moved or copied."""
        tagged = filters.DeploymentFilter(tags=filters.DeploymentFilterTags(all_=[_TAG]))
        for deployment in await self._client.read_deployments(deployment_filter=tagged):
            if deployment.id not in self._ids.values():
                await self._client.delete_deployment(deployment.id)

    async def _register(self, kind: str, **options: Any) -> None:
        options |= {
            "name": f"{project_key(self._project)}-{kind}",
            "parameters": {"project_dir": str(self._project.root), "nightly": kind == "nightly"},
            "tags": [_TAG],
            "paused": False,
            "entrypoint_type": EntrypointType.MODULE_PATH,
        }
        if isinstance(self._runner, Runner):
            self._ids[kind] = await self._runner.aadd_flow(unattended_run, **options)
            return
        try:
            await self._client.read_work_pool(self._runner)
        except ObjectNotFound:
            raise UsageError(
                f'The Prefect server has no work pool "{self._runner}". Create it, or correct '
                "serve.work_pool in wearline.toml."
            ) from None
        deployment = await unattended_run.ato_deployment(
            work_pool_name=self._runner, job_variables={"env": NO_TELEMETRY}, **options
        )
        self._ids[kind] = await deployment.aapply()

    async def _unfinished_runs(self) -> list[FlowRun]:
        return await self._client.read_flow_runs(
            flow_run_filter=filters.FlowRunFilter(
                deployment_id=filters.FlowRunFilterDeploymentId(any_=list(self._ids.values())),
                state=filters.FlowRunFilterState(
                    type=filters.FlowRunFilterStateType(any_=[StateType.SCHEDULED, *_UNDER_WAY])
                ),
                expected_start_time=filters.FlowRunFilterExpectedStartTime.model_validate(
                    {"before_": datetime.now(UTC)}
                ),
            )
        )
