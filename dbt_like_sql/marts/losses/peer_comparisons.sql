select
    compared.*, site, is_active,
    loss / nullif(expected_loss, 0) as loss_ratio,
    (select min(month) from int_months_dated_back where is_recent) as recent_from
from computed.peer_comparisons as compared
inner join int_assets_measured as assets on assets.asset_id = compared.asset_id::varchar
order by is_bad_actor desc, measure, loss - expected_loss desc, compared.asset_id
