select
    deliveries.source,
    deliveries.file,
    versions.*
from store.event_versions as versions
inner join store.deliveries as deliveries using (delivery_id)
