-- An asset with few outages can still be judged by its type's.
with logged as (
    select
        asset_type,
        asset_id,
        epoch(min(started_at)) as first_s,
        epoch(max(started_at)) as last_s,
        20 * (last_s - first_s) / (count(*) - 1) as long_gap_s
    from int_outages_merged
    group by asset_type, rollup (asset_id)
    having count(*) >= 10
),

judged as (
    select assets.*, first_s, last_s, long_gap_s from int_assets_measured as assets inner join logged using (asset_id)
    union all
    select assets.*, first_s, last_s, long_gap_s
    from int_assets_measured as assets
    inner join (select * from logged where asset_id is null) as types using (asset_type)
)

select distinct asset_id, asset_type
from judged
-- A registered date settles its end: a new fleet that wears out is quiet at first.
where greatest(
    if(in_service_at is null, first_s - epoch(observed_from), 0),
    if(retired_at is null, epoch(observed_to) - last_s, 0)
) > greatest(long_gap_s, 180 * 86400)
