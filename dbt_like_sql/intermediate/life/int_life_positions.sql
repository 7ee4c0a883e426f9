with counted as (
    select asset_type, component, life_position, asset_number, count(*) as orders
    from int_events_placed
    where kind = 'corrective' and (asset_type, component) in (
        select (asset_type, component) from int_events_placed where life_position is not null
    )
    group by all
),

-- A position that is seldom named is probably another wording of one of the others.
usual as (
    select asset_type, component, life_position
    from counted
    where life_position is not null
    group by asset_type, component, life_position
    qualify sum(orders)
        >= greatest(2, max(sum(orders)) over (partition by asset_type, component) / 5)
),

by_asset as (
    select
        asset_type,
        component,
        sum(orders) as all_orders,
        sum(orders) filter (usual.life_position is not null) as named_orders,
        count(usual.life_position) as positions
    from counted
    left join usual using (asset_type, component, life_position)
    group by asset_type, component, asset_number
),

-- Where each asset keeps to one position, as in "No. 2 pump", that names the asset.
split as (
    select asset_type, component, sum(all_orders - coalesce(named_orders, 0)) as unplaced_orders
    from by_asset
    group by all
    having sum(named_orders) >= 0.7 * sum(all_orders)
        and count(*) filter (positions > 1) >= greatest(1, count(*) filter (named_orders > 1) / 2)
)

select
    asset_type,
    component,
    count(*) as positions,
    string_agg(life_position, '; ' order by life_position) as position_names,
    any_value(unplaced_orders)::bigint as unplaced_orders
from usual
inner join split using (asset_type, component)
where (select split_positions from computed.params)
group by asset_type, component
