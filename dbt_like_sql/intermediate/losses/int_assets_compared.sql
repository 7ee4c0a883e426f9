-- Jobs come in bursts and differ in size, so chance is judged from the spread of weekly totals.
with weeks as (
    select
        asset_id, years_back,
        count(*) as jobs, sum(cost) as cost, sum(downtime_hours) as hours,
        max(cost) as largest_cost, max(downtime_hours) as longest_hours
    from int_jobs_charged
    where work = 'reactive'
    group by asset_id, years_back, epoch_us(started_at) // (7 * 86400 * 1000000::bigint)
),

years as (
    select
        asset_id, years_back,
        [sum(jobs), sum(cost), sum(hours)]::double[] as losses,
        [sum(jobs * jobs), sum(cost * cost), sum(hours * hours)]::double[] as squares,
        [1, max(largest_cost), max(longest_hours)]::double[] as largest,
        sum(jobs) as jobs
    from weeks
    group by all
),

measured as (
    select
        watched.*, measure, coalesce(jobs, 0) as jobs,
        greatest(losses[place], 0) as loss, squares[place] as squares, largest[place] as largest
    from int_years_watched as watched
    left join years using (asset_id, years_back)
    cross join (values ('jobs', 1), ('cost', 2), ('downtime', 3)) as measures (measure, place)
    where (measure <> 'downtime' or is_timed)
        -- An asset that may have been away would make its peers look bad.
        and (jobs > 0 or asset_id not in (select asset_id from int_assets_quiet))
),

-- Peers are taken in the same years, as prices and the habit of logging change.
compared as (
    select
        *,
        greatest(sum(loss) over year - loss, 0) as peer_loss,
        sum(operating_hours) over year - operating_hours as peer_hours,
        count(*) over year - 1 as peers,
        operating_hours * peer_loss / nullif(peer_hours, 0) as expected
    from measured
    window year as (partition by asset_type, measure, years_back)
)

select
    asset_id, asset_type, measure,
    max(peers) as peers,
    sum(jobs)::bigint as jobs,
    round(sum(loss), 4) as loss,
    round(sum(expected), 4) as expected_loss,
    round(sum(loss) filter (is_recent), 4) as recent_loss,
    round(sum(expected) filter (is_recent), 4) as recent_expected_loss,
    max(largest) as largest_loss,
    sum(operating_hours) / sum(operating_hours + peer_hours) as hours_share,
    round(sum(peer_loss), 4) as peer_loss,
    sum(squares - loss * loss / greatest(observed_hours / 168, 4)) as loss_variance
from compared
where peers > 0 and peer_hours > 1e-3
group by all
having sum(loss) > 0
