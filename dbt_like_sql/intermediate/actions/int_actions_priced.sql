with returns as (
    select * from int_returns_priced
),

assumed_targets as (
    select distinct asset_type from int_mttr_allocated where target_assumed
),

doubted as (
    select (asset_type, component) from int_pm_inputs where plan_warning is not null
),

-- Where routine PM is logged but not registered, the log's own cost is today's.
routines as (
    select
        asset_type,
        component,
        fleet_hours_per_year * (
            (failures * policies.failure_cost + preventive_events * policies.planned_cost)
                / nullif(exposure_hours, 0) - cost_per_hour
        ) as saving_vs_log_per_year
    from int_pm_inputs
    inner join int_policies_chosen as policies using (asset_type, component)
    where policies.current_interval_hours is null and preventive_events >= failures / 2
),

-- Against today's PM where the register gives it, else against running to failure.
plans as (
    select
        pm_policies.*,
        wear_out and not shape_assumed and life_models.warning is null as is_sound,
        if(component = 'whole asset', 'replace or overhaul each asset', 'replace') as renew,
        failures,
        pm_policies.warning as caveat,
        current_interval_hours is null and preventive_events > 0 as has_unstated_pm,
        coalesce(saving_vs_log_per_year < saving_per_year, false) as is_partly_won,
        case
            when current_interval_hours is not null then saving_vs_current_per_year
            when is_partly_won then saving_vs_log_per_year
            else saving_per_year
        end as money,
        if(current_interval_hours is null, saving_pct, saving_vs_current_pct) as pct,
        round(interval_hours, 2 - floor(log10(interval_hours))::int) as rounded_hours
    from int_policies_chosen as pm_policies
    inner join int_lives_fitted as life_models using (asset_type, component)
    left join routines using (asset_type, component)
    where if(current_interval_hours is null, decided_by = 'saving',
        current_verdict in ('too_often', 'too_rare', 'change_policy', 'not_earning'))
),

pm as (
    select
        'pm' as kind,
        asset_type,
        component,
        case policy
            when 'run_to_failure' then 'stop the scheduled PM'
            when 'age_replacement' then format('{} at {:,.0f} operating hours', renew, rounded_hours)
            when 'first_call_after' then
                format('{} at the first call after {:,.0f} operating hours', renew, rounded_hours)
            else format('do the PM every {:,.0f} operating hours', rounded_hours)
        end as task,
        concat_ws(' ',
            case
                when policy = 'run_to_failure' then format(
                    'On the evidence of {:,} failures, it does not earn its cost.', failures)
                when is_sound then format('{:,} failures show that it wears out.', failures)
            end,
            format('Its {} falls by about {:.0f}% against {}.',
                if(objective = 'cost', 'cost', 'downtime'), least(pct, 99),
                coalesce(format('today''s PM every {:,.0f} hours', current_interval_hours),
                    'running to failure')),
            if(costs_assumed and objective = 'cost', 'That rests on a default cost ratio.', caveat),
            case
                when is_partly_won
                    then 'The PM in the log wins part of that already; the gain shown is the rest.'
                when has_unstated_pm then 'The PM in the log may win part of that already.'
            end
        ) as evidence,
        returns.hours_per_year as gain_hours_per_year,
        money as gain_money_per_year,
        pct as gain_pct,
        case
            when costs_assumed and objective = 'cost' then 'low'
            when (asset_type, component) in (from doubted) then 'low'
            when is_sound and failures >= 20 and not has_unstated_pm and caveat is null
                and current_interval_hours is null and saving_lower_pct >= saving_pct / 2
                then 'high'
            else 'medium'
        end as confidence
    from plans
    left join (select * from returns where action = 'adopt_pm_plan' and not is_scenario) as returns
        using (asset_type, component)
    where pct > 0
        and not (is_partly_won and money <= 0)
        -- A gain that rests on a default does not outweigh a loss that the plant has priced.
        and not coalesce(costs_assumed and objective = 'cost' and returns.money_per_year < 0, false)
        and asset_type not in (select asset_type from int_assets_measured group by all having not bool_or(is_active))
),

downtime as (
    select
        if(action = 'meet_allocated_mttr', 'mttr', 'return') as kind,
        asset_type,
        component,
        case action
            when 'remove_false_alarms' then 'stop the false alarms'
            when 'remove_wrong_indications' then 'end the misleading alarms'
            when 'shorten_reset_wait' then 'reset trips sooner'
            when 'shorten_diagnosis' then 'find faults faster'
            when 'meet_allocated_mttr' then 'bring repairs within their allowed time'
            else format('weigh your scenario "{}"', action)
        end as task,
        concat(
            if(outages > 0, format('From {:,} outage{}. ', outages, if(outages = 1, '', 's')), ''),
            'Assumed: ', lower(assumption[1]), assumption[2:]
        ) as evidence,
        hours_per_year as gain_hours_per_year,
        money_per_year as gain_money_per_year,
        null as gain_pct,
        case
            when is_scenario or rests_on_default or coalesce(outages, 0) < 5
                or coalesce(hours_per_year_lower, 0) <= 0 then 'low'
            -- A repair time target says what is wanted, not what can be done.
            when outages >= 20 and hours_per_year_lower >= hours_per_year / 2
                and action <> 'meet_allocated_mttr' then 'high'
            else 'medium'
        end as confidence
    from returns
    where hours_per_year > 0
        and action <> 'adopt_pm_plan'
        and not (action = 'meet_allocated_mttr' and asset_type in (from assumed_targets))
    -- A component's returns overlap, so only its best one stands.
    qualify row_number() over (
        partition by asset_type, component order by confidence = 'low', hours_per_year desc, action
    ) = 1
)

select * from pm
union all
select * from downtime
