"""Price each way of winning availability back."""

from wearline.flows.run_context import RunContext
from wearline.transforms.availability.returns import Measurements, rank_returns
from wearline.transforms.availability.system_returns import rank_system_returns
from wearline.transforms.messages.availability import OutagesUntimed, WrongAlarmsUnpriced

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


def price_returns(context: RunContext) -> None:
    data = Measurements(
        modes=context.frame("from int_modes_totalled order by asset_type, component, outage_mode"),
        types=context.frame("from int_types_measured"),
        groups=context.frame("select asset_type, component from int_groups_listed"),
        allocations=context.frame(_ALLOCATIONS),
        plans=context.frame("from int_plans_compared"),
    )
    returns = rank_returns(data, context.settings.returns, context.settings.scenario)
    context.put("availability_returns", returns.table)
    members, systems = context.frame(_MEMBERS), context.frame("from registers.systems")
    context.put("system_returns", rank_system_returns(returns.table, members, systems))

    for problem in returns.problems:
        context.note(problem)
    _note_untimed(context)
    _note_unpriced_indications(context)


def _note_untimed(context: RunContext) -> None:
    ((untimed, outages),) = context.execute(
        "select sum(outages - timed_outages), sum(outages) from int_modes_totalled"
    ).fetchall()
    if untimed:
        context.note(OutagesUntimed(untimed, outages))


def _note_unpriced_indications(context: RunContext) -> None:
    ((components,),) = context.execute("""
        select count(*) from int_modes_totalled
        anti join (
            select asset_type::varchar as asset_type, component::varchar as component
            from computed.availability_returns
            where action::varchar = 'remove_wrong_indications'
        ) using (asset_type, component)
        where outage_mode = 'misled_repair' and timed_outages > 0
    """).fetchall()
    if components:
        context.note(WrongAlarmsUnpriced(components))
