with readings as (
    select
        reading_key, item, work_action, failure_mode, system, is_listed,
        'similar' in (text_basis, system_basis) is true as follows_another,
        coalesce(head, item, reading_key::varchar) as subject,
        read_system
    from int_wordings_read
),

-- An event with no text counts in the choice of the measure, but cannot be corrected by its text.
wordless as (
    select wording_key from int_wordings_listed where coalesce(description, resolution) is null
),

events as not materialized (
    select
        events.asset_type, reading_key, events.component, kind, component_basis, text_key, cost,
        hash(events.asset_type, subject, read_system) as family,
        event_key in (select event_key from int_corrections_matched) as is_corrected,
        wording_key not in (from wordless) as has_text,
        case
            when component_basis = 'similar' or follows_another then 'followed'
            when component_basis = 'log' then 'logged'
            when item is null then 'no_item'
            when not is_listed then 'unlisted'
            when component_basis = 'none' then 'no_component'
            when groups.repair = 'minimal' then 'mixed'
            else 'read'
        end as own_doubt,
        logged_hours as hours,
        greatest(cost, 0) + greatest(hours * assets.downtime_cost_per_hour, 0) as money,
        coalesce(cost, hours * assets.downtime_cost_per_hour) is not null as is_priced
    from int_events_placed as events
    inner join readings using (reading_key)
    inner join int_assets_listed as assets using (asset_number)
    left join computed.inferred_components as groups
        on groups.asset_type = events.asset_type and groups.component = events.component
    -- Planned work that names no part has no component to find.
    where kind = 'corrective' or item is not null or kind_basis = 'text'
),

lots as (
    select
        family, own_doubt, is_corrected, has_text,
        count(*) as events, sum(hours) as hours, sum(money) as money,
        count(*) filter (is_priced) as priced, count(hours) as timed
    from events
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
    from lots
),

doubted as (
    select
        lots.*, value_unit,
        if(bool_or(is_corrected) over (partition by family), 'followed', own_doubt) as doubt,
        -- A judgement of the chance that a user would change the reading.
        case doubt
            when 'followed' then 0.05 when 'logged' then 0.05 when 'read' then 0.25
            when 'mixed' then 0.5 else 1
        end as chance
    from lots
    cross join measure
    where has_text
),

-- Texts about one part follow each other, so one of them stands for all.
families as (
    select
        family,
        sum(events) as family_events,
        -- Rounded twice, so that the order of the rows cannot tip a sum that ends in a half.
        round(round(sum(loss_in(value_unit, money, hours, events) * chance), 6), 4) as value_at_stake
    from doubted
    where not is_corrected
    group by family
    having value_at_stake > 0
    order by value_at_stake desc, family
    limit (select review_rows from computed.text_params)
),

jobs as (
    select
        family, own_doubt, is_corrected, asset_type, reading_key, component, kind, component_basis,
        min(text_key) as text_key,
        count(*) as events, sum(cost) as cost, sum(hours) as hours, sum(money) as money
    from events
    semi join families using (family)
    where has_text and not is_corrected
    group by all
),

listed as (
    select jobs.*, value_unit, doubt, family_events, value_at_stake
    from jobs
    inner join doubted using (family, own_doubt, is_corrected)
    inner join families using (family)
    qualify row_number() over (
        partition by family
        order by round(loss_in(value_unit, jobs.money, jobs.hours, jobs.events) * chance, 6) desc,
            jobs.events desc, text_key desc, component desc, kind desc
    ) = 1
),

texts as (
    select text_key, any_value(description) as description, any_value(resolution) as resolution
    from store.event_versions
    semi join listed using (text_key)
    group by text_key
)

select
    row_number() over (order by value_at_stake desc, family) as rank,
    listed.* exclude (cost, hours),
    item, work_action, failure_mode,
    round(cost, 4) as cost,
    round(hours, 6) as downtime_hours,
    system as component_system,
    family_events - events as similar_events,
    description, resolution, question
from readings
inner join listed using (reading_key)
inner join texts using (text_key)
inner join computed.text_questions using (doubt)
order by rank
