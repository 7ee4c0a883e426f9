with versions as not materialized (
    select *, hash(*columns(* exclude (
        delivery_id, row_index, sheet, row_number, event_key, text_key,
        item, work_action, failure_mode, kind_is_stated
    ))) as content_hash
    from store.event_versions
),

contested as (
    select event_key, max(updated_at) filter (
        coalesce(updated_at <= (select as_of from computed.params), true)
    ) as last_updated_at
    from versions
    group by event_key
    having count(*) > 1
)

select delivery_id, row_index
from versions
inner join contested using (event_key)
qualify row_number() over (
    partition by event_key
    order by
        -- A version written after the as-of time serves only where there is no earlier one.
        if(updated_at > (select as_of from computed.params), updated_at, null) nulls first,
        -- A version with no such time is set against the latest that has one.
        updated_at < last_updated_at is true,
        ended_at is null,
        delivery_id desc,
        -- Within one file the content decides, so that the order of its rows cannot matter.
        is_cancelled, ended_at desc, cost desc nulls last, content_hash,
        item, work_action, failure_mode
) > 1
