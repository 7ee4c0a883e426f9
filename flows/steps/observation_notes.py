"""Says where the logs and the registers leave the counted time in doubt."""

from wearline.flows.run_context import RunContext
from wearline.schemas.notes import Note
from wearline.schemas.text import count_of, some_of

# Each query lists names; its message takes their {count} and the first few as {names}.
_DOUBTS = (
    (
        "open outages",
        "asset",
        "select distinct asset_id from int_events_placed where is_open and downtime_hours is null",
        "Events on {count} ({names}) have had no end for over {open_limit_days:g} days. Their "
        "duration is unknown and adds no downtime, so availability may be overstated. Close them "
        "in the source or, if they really are still down, raise `observation.open_limit_days`.",
    ),
    (
        "no ends",
        "source",
        "select source from computed.sources where not records_ends",
        "There is no end or duration in {names}, so downtime, availability and MTTR cannot be told "
        "from it, and ages run on calendar time. Export an end time to get them.",
    ),
    (
        "observation",
        "asset",
        "select distinct asset_id from int_events_placed where not in_window",
        "Events on {count} ({names}) fall before the stated start or the in-service date, or after "
        "retirement, and count toward no figure. See `events.in_window`, and check those dates.",
    ),
    (
        "registers",
        "asset",
        """
        select asset_id from int_assets_observed
        where not is_registered and exists (from registers.assets)
        """,
        "The logs name {count} that the assets register lacks ({names}). Add them, or mend the "
        "spelling, so that each is pooled with its own type.",
    ),
    (
        "registers",
        "asset type",
        """
        select asset_type from (
            select asset_type from registers.components
            union select asset_type from registers.asset_types
            union select asset_type from registers.parts
            union select asset_type from registers.experts
        )
        anti join int_assets_observed using (asset_type)
        where exists (from int_assets_logged)
        """,
        "The registers describe {count} that no asset has ({names}), so those rows meet no log. "
        "Give each asset its `asset_type` in the assets register; without one it is `all`.",
    ),
    (
        "registers",
        "component",
        """
        select listed.component from registers.components as listed
        anti join int_groups_listed as groups
            on groups.asset_type = listed.asset_type and groups.component = listed.renewed_with
        where renewed_with <> 'whole asset'
        """,
        "For {count} ({names}), `renewed_with` names no component of the type. Mend its spelling.",
    ),
    (
        "hour meters",
        "asset",
        "select distinct asset_id from int_meters_read where is_doubted",
        "The hour meter ran backward or too fast on {count} ({names}). Across those readings the "
        "hours are estimated from the asset's usual rate.",
    ),
    (
        "observation",
        "source",
        """
        with days as (
            select distinct source, floor(epoch(started_at) / 86400) as day
            from int_events_placed where in_window
        ),
        gaps as (
            select source, day - lag(day) over (partition by source order by day) as gap from days
        )
        select format('{} days in "{}"', max(gap)::bigint, source) from gaps
        group by source having count(gap) >= 10
            and max(gap) > greatest(60, 25 * (sum(gap) - max(gap)) / (count(gap) - 1))
        """,
        "A log has a long stretch with no event at all ({names}), which counts as running without "
        "trouble. If an export is missing, deliver it; if an early date is mistyped, mend it or "
        "set `observed_from`. Logs of different assets and years each need their own [[source]].",
    ),
    (
        "ends",
        "asset",
        """
        select distinct asset_id from int_outages_merged
        where events >= 4 and not is_open
            and unplanned_hours > (select open_limit_hours from computed.params)
        """,
        "On {count} ({names}) one outage of over {open_limit_days:g} days takes in several other "
        "events, as if the asset had run meanwhile. Check its end in `outages`.",
    ),
    (
        "open outages",
        "asset",
        """
        select distinct asset_id
        from (from int_events_placed where is_open and event_id is null)
        semi join (from int_events_placed where ended_at is not null)
            using (source, asset_id, started_at)
        """,
        "On {count} ({names}) an open event and a closed one start at the same moment. If they are "
        "one job whose text was changed on closing, export an id, or withdraw the earlier file.",
    ),
    (
        "dates only",
        "source",
        "select distinct source from int_stops_stacked",
        "In {names}, stops have a date and a duration but no time. Those of one asset and day are "
        "added up as one outage, which lowers the count of outages and raises MTTR. Export times "
        "of day to tell them apart.",
    ),
    (
        "assets",
        "asset",
        """
        with sited as not materialized (
            select asset_id, lower(site) as site, started_at from int_events_current
            where site is not null
        ),
        moves as (
            select
                asset_id,
                site <> lag(site) over (partition by asset_id order by started_at, site) as moved
            from sited
            semi join (select asset_id from sited group by all having min(site) <> max(site))
                using (asset_id)
        )
        select asset_id from moves group by asset_id having count(*) filter (moved) >= 3
        """,
        "The logs put {count} ({names}) now at one site, now at another. If each site has its own "
        'asset of that name, set asset_id = ["Site", "Asset"] under [source.columns].',
    ),
    (
        "observation",
        "asset",
        """
        with spans as (
            select distinct asset_id, observed_from, observed_to
            from (select asset_id, unnest(sources) as source from int_assets_logged)
            inner join computed.sources using (source)
        )
        select asset_id from spans
        group by asset_id having max(observed_from) - min(observed_to) > interval 60 day
        """,
        "For {count} ({names}) one source ends long before another begins, and the time between "
        "counts as running without trouble. Deliver the missing log, or set `observed_from`.",
    ),
)


def note_doubts(context: RunContext) -> None:
    open_limit_days = context.settings.observation.open_limit_days
    for topic, noun, query, template in _DOUBTS:
        if names := sorted(name for (name,) in context.execute(query).fetchall()):
            count = count_of(len(names), noun)
            message = template.format(
                count=count, names=some_of(names), open_limit_days=open_limit_days
            )
            context.note(Note(topic, message))
    if not context.execute("from int_assets_logged limit 1").fetchall():
        cure = "Put a log in inbox/, or name one: `wearline run FILE`."
        if context.execute("from store.deliveries limit 1").fetchall():
            cure = "See `loads` for what became of each file, and check any --as-of."
        context.note(Note("logs", f"There are no events yet. {cure}"))
