with jobs as (
    select
        events.asset_type, reading_key, component, kind, component_basis,
        event_key in (select event_key from int_corrections_matched) as is_corrected,
        min(text_key) as text_key,
        count(*) as events,
        sum(cost) as cost,
        sum(duration_hours) as hours,
        sum(
            greatest(cost, 0) + greatest(duration_hours * assets.downtime_cost_per_hour, 0)
        ) as money,
        count(coalesce(cost, duration_hours * assets.downtime_cost_per_hour)) as priced,
        count(duration_hours) as timed
    from (
        select * replace (
            coalesce(duration_hours, (epoch_us(ended_at) - epoch_us(started_at)) / 3.6e9)
                as duration_hours
        )
        from int_events_named
    ) as events
    inner join int_assets_listed as assets using (asset_id)
    -- Planned work that names no part has no component to find.
    where kind = 'corrective' or item is not null or kind_basis = 'text'
    group by all
),

-- Money if most jobs have it, else hours, else the number of jobs.
measure as (
    select
        case
            when 2 * sum(priced) >= sum(events) and sum(money) > 0 then 'money'
            when 2 * sum(timed) >= sum(events) and sum(hours) > 0 then 'hours'
            else 'jobs'
        end as value_unit
    from jobs
),

doubted as (
    select
        jobs.*, value_unit,
        readings.item, readings.work_action, readings.failure_mode, readings.system,
        greatest(case value_unit when 'money' then money when 'hours' then hours else events end, 0)
            as loss,
        hash(jobs.asset_type, coalesce(head, readings.item, reading_key::varchar), read_system)
            as family,
        case
            when 'similar' in (jobs.component_basis, text_basis, system_basis) then 'followed'
            when bool_or(is_corrected) over (partition by family) then 'followed'
            when jobs.component_basis = 'log' then 'logged'
            when readings.item is null then 'no_item'
            when not is_listed then 'unlisted'
            when jobs.component_basis = 'none' then 'no_component'
            when groups.repair = 'minimal' then 'mixed'
            else 'read'
        end as doubt,
        -- A judgement of the chance that a user would change the reading.
        case doubt
            when 'followed' then 0.05 when 'logged' then 0.05 when 'read' then 0.25
            when 'mixed' then 0.5 else 1
        end as chance
    from jobs
    inner join int_wordings_read as readings using (reading_key)
    left join computed.inferred_components as groups
        on groups.asset_type = jobs.asset_type and groups.component = jobs.component
    cross join measure
    semi join (from int_texts_worded where coalesce(description, resolution) is not null)
        using (text_key)
),

-- Texts about one part follow each other, so one of them stands for all.
families as (
    select
        arg_max(doubted, (round(loss * chance, 6), events, text_key, component, kind)) as text,
        sum(events) as family_events,
        -- Rounded twice, so that the order of the rows cannot tip a sum that ends in a half.
        round(round(sum(loss * chance), 6), 4) as value_at_stake
    from doubted
    where not is_corrected
    group by family
    having value_at_stake > 0
    order by value_at_stake desc, family
    limit (select review_rows from computed.text_params)
),

listed as (
    select unnest(text), family_events, value_at_stake from families
)

select
    row_number() over (order by value_at_stake desc, family) as rank,
    listed.* exclude (system, cost, hours),
    round(cost, 4) as cost,
    round(hours, 6) as downtime_hours,
    system as component_system,
    family_events - events as similar_events,
    description, resolution, question
from listed
inner join int_texts_worded using (text_key)
inner join computed.text_questions using (doubt)
order by rank
