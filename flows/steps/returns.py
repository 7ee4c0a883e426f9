"""Price each way of winning availability back."""

from wearline.flows.build import Build
from wearline.schemas.notes import Note
from wearline.transforms.availability.returns import Measurements, rank_returns
from wearline.transforms.availability.system_returns import rank_system_returns

_TOPIC = "availability returns"

_ALLOCATIONS = """
    select
        asset_type, component, method, allocated_hours, target_assumed is true as target_assumed
    from mttr_allocations
    where is_preferred and allocated_hours is not null
"""

_MEMBERS = """
    with unplanned as (
        select asset_id, sum(unplanned_us) / 3.6e9 as hours
        from int_outages_merged
        group by asset_id
    )
    select
        system, asset_type, utilisation,
        uptime_hours / nullif(uptime_hours + coalesce(hours, 0), 0) as availability
    from assets
    left join unplanned using (asset_id)
    where is_active and system is not null
    order by asset_id
"""


def price_returns(build: Build) -> None:
    data = Measurements(
        modes=build.frame("from int_modes_totalled order by asset_type, component, outage_mode"),
        types=build.frame("from int_types_measured"),
        groups=build.frame("select asset_type, component from int_groups_listed"),
        allocations=build.frame(_ALLOCATIONS),
        plans=build.frame("from int_plans_compared"),
    )
    returns = rank_returns(data, build.settings.returns, build.settings.scenario)
    build.put("availability_returns", returns.table)
    members, systems = build.frame(_MEMBERS), build.frame("from registers.systems")
    build.put("system_returns", rank_system_returns(returns.table, members, systems))

    for problem in returns.problems:
        build.note(Note(_TOPIC, problem))
    _note_untimed(build)
    _note_unpriced_indications(build)


def _note_untimed(build: Build) -> None:
    ((untimed, outages),) = build.execute(
        "select sum(outages - timed_outages), sum(outages) from int_modes_totalled"
    ).fetchall()
    if untimed:
        message = (
            f"{untimed:,} of {outages:,} unplanned outages are left out of the availability "
            "returns, because their downtime or their asset's is unknown. An end time or a "
            "duration on each row would bring them in."
        )
        build.note(Note(_TOPIC, message, "info"))


def _note_unpriced_indications(build: Build) -> None:
    ((components,),) = build.execute("""
        select count(*) from int_modes_totalled
        anti join (
            select asset_type::varchar as asset_type, component::varchar as component
            from computed.availability_returns
            where action::varchar = 'remove_wrong_indications'
        ) using (asset_type, component)
        where outage_mode = 'misled_repair' and timed_outages > 0
    """).fetchall()
    if components:
        message = (
            f"Wrong indications could not be priced for {components:,} of the components: their "
            "asset types have no rightly indicated repair to compare with. A diagnosed_at column, "
            "or a [[scenario]], would price them."
        )
        build.note(Note(_TOPIC, message, "info"))
