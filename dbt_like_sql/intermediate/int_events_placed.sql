with events as (
    select * from int_events_timed
),

-- An event opens an outage unless it starts before, or just as, all earlier ones have ended.
marked as (
    select
        *,
        coalesce(started_at > max(down_until) filter (in_window) over earlier, true)
            as opens_outage,
        coalesce(
            started_at > max(down_until) filter (in_window and kind = 'corrective') over earlier,
            true
        ) as opens_unplanned_stop
    from events
    window earlier as (
        partition by asset_id order by started_at, event_key
        rows between unbounded preceding and 1 preceding
    )
),

asset_numbers as (
    select asset_id, row_number() over (order by asset_id) as asset_number
    from int_assets_observed
)

select
    marked.* exclude (opens_outage, opens_unplanned_stop),
    -- Numbered within the asset, which needs no sort of the whole fleet.
    if(in_window, asset_number * 100000000 + count(*) filter (in_window and opens_outage)
        over so_far, null) as outage_id,
    if(in_window and kind = 'corrective', count(*) filter (
        in_window and kind = 'corrective' and opens_unplanned_stop
    ) over so_far, null) as unplanned_stop
from marked
inner join asset_numbers using (asset_id)
window so_far as (partition by asset_id order by started_at, event_key rows unbounded preceding)
