select *, attention.delivery_id is not null as needs_attention
from store.deliveries
left join computed.refusals as attention using (delivery_id)
