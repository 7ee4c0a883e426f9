"""Decides which deliveries must be read, or read again, and reads them in a sound order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wearline.flows.deliveries.archive import archived_path
from wearline.flows.deliveries.guarding import guarded
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.deliveries.parsing import ParseJob, parse, reading_fingerprint
from wearline.flows.deliveries.precedents import Precedents
from wearline.flows.run_context import RunContext
from wearline.transforms.logs.inference.readings import Reading
from wearline.transforms.logs.inference.sheets import are_alike
from wearline.transforms.logs.reading import LogSummary

Results = dict[Delivery, LogSummary | str]
"""Each file's summary, or the reason to refuse it."""

_MOST_INFERRED_AT_ONCE = 4


def parse_what_is_due(context: RunContext, ledger: Ledger, present: set[int]) -> Results:
    everything = ledger.deliveries()
    live = [d for d in everything if d.sha256 and _is_wanted(d, everything, present)]
    before = Precedents.of([d for d in live if d.status == "loaded"])
    due = [d for d in live if d.reading != reading_fingerprint(d, context.settings, before)]
    # What a file showed of its dates under its old settings is no evidence now.
    stale = {d: replace(d, date_order=None) for d in due}
    known = [stale.get(d, d) for d in live]
    parsed = _parse(context, due, known)

    read = [result for result in parsed.values() if isinstance(result, LogSummary)]
    known_now: list[Delivery | LogSummary] = [*known, *read]
    if read and (now := Precedents.of(known_now)) != (earlier := Precedents.of(known)):
        # One file may have settled what another lacked.
        is_same_orders = now.date_orders == earlier.date_orders
        again = [d for d in live if _lacks_something(parsed.get(d, d), is_same_orders)]
        parsed |= _parse(context, again, known_now)
    return parsed | _parse(context, _followers(live, parsed), known_now)


def parsed_path(context: RunContext, delivery: Delivery) -> Path:
    return context.project.work / f"delivery-{delivery.delivery_id}.parquet"


def _is_wanted(delivery: Delivery, everything: Sequence[Delivery], present: set[int]) -> bool:
    """A refused file is dropped once it leaves the inbox, or a corrected copy takes its place."""
    if delivery.status == "withdrawn":
        return False
    if delivery.status == "new" or delivery.was_loaded or delivery.delivery_id in present:
        return True
    return not delivery.origin.startswith("inbox/") and not any(
        later.file == delivery.file and later.delivery_id > delivery.delivery_id
        for later in everything
    )


def _lacks_something(file: Delivery | LogSummary | str, is_same_orders: bool) -> bool:
    if isinstance(file, str) or (isinstance(file, Delivery) and file.status == "refused"):
        return True
    return bool(file.pin and file.pin.date_order) and not is_same_orders


def _followers(live: Sequence[Delivery], parsed: Results) -> list[Delivery]:
    """Which rows of a later file are duplicates depends on the files before it."""
    first_changed: dict[str | None, int] = {}
    for delivery, result in sorted(parsed.items(), key=lambda item: item[0].delivery_id):
        if delivery.status == "loaded":
            first_changed.setdefault(delivery.source, delivery.delivery_id)
        if isinstance(result, LogSummary):
            first_changed.setdefault(result.source, delivery.delivery_id)
    return [
        d
        for d in live
        if d not in parsed and d.delivery_id > first_changed.get(d.source, d.delivery_id)
    ]


def _parse(
    context: RunContext, deliveries: Sequence[Delivery], known: Sequence[Delivery | LogSummary]
) -> Results:
    """In waves, so that like files get one reading: that of the oldest kept, or of the largest."""
    results: Results = {}
    waiting = sorted(deliveries, key=lambda d: (-d.size_bytes, d.delivery_id))
    while waiting:
        read = [result for result in results.values() if isinstance(result, LogSummary)]
        precedents = Precedents.of([*known, *read])
        is_first = not precedents.readings and not results and len(waiting) > _MOST_INFERRED_AT_ONCE
        wave = [d for d in waiting if d.predates_inference] or waiting[: 1 if is_first else None]
        jobs = [_job(context, delivery, precedents) for delivery in wave]
        parsed = dict(zip(wave, context.map(partial(guarded, parse), jobs), strict=True))
        results |= _without_rival_readings(parsed, precedents)
        waiting = [delivery for delivery in waiting if delivery not in results]
    return results


def _without_rival_readings(
    parsed: Mapping[Delivery, LogSummary | str], precedents: Precedents
) -> Results:
    """Less the files that were inferred unaware of a like file in the same wave."""
    kept: Results = {}
    new: list[Reading] = []
    for delivery, result in parsed.items():
        pin = result.pin if isinstance(result, LogSummary) else None
        if pin and pin.infers and pin not in precedents.readings and pin != delivery.pin:
            if any(
                other.block_key == pin.block_key
                and (
                    are_alike(other.headers, pin.headers) or (other.some_assets and pin.some_assets)
                )
                and (other.inferred, other.headers) != (pin.inferred, pin.headers)
                for other in new
            ):
                continue
            new.append(pin)
        kept[delivery] = result
    return kept


def _job(context: RunContext, delivery: Delivery, precedents: Precedents) -> ParseJob:
    params = precedents.params(delivery.file, context.settings, delivery.delivered_at)
    own = [delivery.pin] if delivery.pin else []
    return ParseJob(
        archived_path(context.project, delivery.sha256),
        parsed_path(context, delivery),
        replace(
            params, earlier=[*own, *params.earlier], predates_inference=delivery.predates_inference
        ),
        context.project.root / delivery.origin,
        delivery.sha256,
    )
