select stops.* replace (failed and first_event_key is null as failed)
from int_life_stops as stops
left join computed.follow_ups on follow_ups.event_key = if(stops.failed, stops.event_key, null)
where serviced or first_event_key is null
