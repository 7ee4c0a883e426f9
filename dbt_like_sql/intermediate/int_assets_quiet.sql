with logged as (
    select asset_id, count(*) as outages, epoch(min(started_at)) as first_s,
        epoch(max(started_at)) as last_s
    from outages
    group by asset_id
),

spans as (
    select
        asset_id,
        asset_type,
        (last_s - first_s) / (outages - 1) as usual_gap_s,
        greatest(first_s - epoch(observed_from), epoch(observed_to) - last_s) as quiet_s
    from logged
    inner join assets using (asset_id)
    where outages >= 10
)

select asset_id, asset_type from spans where quiet_s > greatest(20 * usual_gap_s, 180 * 86400)
