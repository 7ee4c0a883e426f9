"""Settles where each source's log really begins and ends."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from wearline.flows.observing.inputs import LoggedEvents, as_times, local_day
from wearline.flows.run_context import RunContext
from wearline.transforms.messages.inferences import LogSpanCut
from wearline.transforms.observation.log_span import busy_span


@dataclass(frozen=True)
class OpenEnds:
    """A source, and whether its start and its end are its events' own, and so open to inference."""

    source: str
    at_start: bool
    at_end: bool


def settle_log_spans(
    context: RunContext, sources: list[OpenEnds], events: LoggedEvents
) -> list[LogSpanCut]:
    """Puts `log_spans`."""
    names = ("busy_from", "busy_to", "first_event_at", "last_event_at")
    spans, cuts = np.full((len(names), len(sources)), np.nan), []
    infers = context.settings.observation.infer_log_span
    for number, each in enumerate(sources):
        own = events.source == number
        if not own.any():
            continue
        from_us = events.from_us[own]
        ordered = np.sort(from_us)
        first, last = busy_span(ordered[np.append(True, np.diff(ordered) > 0)])
        early, late = int((from_us < first).sum()), int((from_us > last).sum())
        if infers and each.at_start and early:
            spans[0, number] = first
            cuts.append(LogSpanCut(each.source, local_day(context, first), early, False))
        if infers and each.at_end and late:
            spans[1, number] = events.to_us[own][from_us <= last].max()
            cuts.append(LogSpanCut(each.source, local_day(context, last), late, True))
        spans[2:, number] = ordered[[0, -1]]
    columns = dict(zip(names, map(as_times, spans), strict=True))
    source = pa.array([each.source for each in sources], pa.string())
    context.put("log_spans", pa.table({"source": source, **columns}))
    return cuts
