with narrowed as (
    select
        watched.* exclude (calendar, logged_from, logged_to, is_period_stated) replace (
            greatest(opens_at, arrived_at) as opens_at,
            least(closes_at, left_at) as closes_at
        ),
        watched.closes_at as listed_until,
        inferred.* exclude (asset_number),
        -- An asset that the register lists stays on the schedule until the register says otherwise.
        left_at is not null and not is_registered as seems_gone,
        is_in_service and not seems_gone as is_active
    from int_assets_watched as watched
    inner join computed.asset_presence as inferred using (asset_number)
),

-- An asset that is down when its window opens is watched from its return.
down_at_opening as (
    select narrowed.asset_id, max(events.ended_at) as back_at
    from int_events_current as events
    inner join int_names_spelled as ids on ids.field = 'asset_id' and ids.name = events.asset_id
    inner join narrowed on narrowed.asset_id = ids.spelling
    where events.started_at < opens_at and events.ended_at > opens_at
        and events.started_at < (select max(opens_at) from narrowed)
    group by all
)

select
    narrowed.* exclude (opens_at, closes_at),
    least(greatest(opens_at, back_at), closes_at) as observed_from,
    closes_at as observed_to,
    opens_at <= closes_at as is_observed
from narrowed
left join down_at_opening using (asset_id)
