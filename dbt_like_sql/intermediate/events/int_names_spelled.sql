-- Names that differ only in case are one name: the registers' spelling, else the logs' commonest.
with logged as (
    select asset_id, asset_type, component, site, count(*) as uses
    from int_events_current
    group by all
    union all by name
    select asset_id, asset_type, 0 as uses from stg_stated_periods where asset_id is not null
),

spellings as (
    select field, name, sum(uses) as uses
    from logged unpivot (name for field in (asset_id, asset_type, component, site))
    group by all
),

candidates as (
    select field, name, false as is_registered, uses from spellings
    union all
    select field, name, true, 0 from computed.register_names
)

select
    field,
    name,
    first_value(name) over (
        partition by field, lower(name) order by is_registered desc, uses desc, name
    ) as spelling
from candidates
qualify not is_registered
