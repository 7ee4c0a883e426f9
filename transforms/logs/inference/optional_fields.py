"""The fields that an event can do without: type, site, part, code, cost, meter and later times."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.candidates import (
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    MOST,
    RowSample,
    SampledColumn,
    follows_from,
)
from wearline.transforms.logs.inference.time_columns import Times
from wearline.transforms.messages.logs.clues import Clue, Why

_LEAST_POINTS = 1.9
_OTHER_THINGS = ("person", "shift", "status", "unrelated", "date", "time", "lifecycle", "planned")
_NO_NAME = dict.fromkeys((*_OTHER_THINGS, "cost", "measure", "hours", "order", "action"), -3.0)


@dataclass(frozen=True)
class Details:
    """Judges the columns that the asset, the times and the kind have left."""

    sample: RowSample
    given: Given
    assets: AssetReading
    downtime: Downtime

    def choose(self, free: set[str], times: Times) -> dict[str, FieldChoice]:
        tests: Mapping[str, Callable[[SampledColumn], Iterator[Clue]]] = {
            "site": self._as_site,
            "asset_type": self._as_type,
            "component": self._as_component,
            "code": self._as_code,
            "cost": self._as_cost,
            "meter_hours": self._as_meter,
        }
        found: dict[str, FieldChoice] = {}
        for name, test in tests.items():
            if name in self.given.settled or name in self.assets.choices:
                continue
            used = {header for choice in found.values() for header in choice.rule.headers}
            choices = [
                FieldChoice(
                    column_rule(header), (*self.given.usual_clues(name, [header]), *test(column))
                )
                for header, column in self.sample.columns.items()
                if header in free and header not in used
            ]
            if likely := sorted(
                (c for c in choices if c.points >= _LEAST_POINTS), key=lambda c: -c.points
            ):
                found[name] = self._summed(likely) if name == "cost" else likely[0]
        later = {**self._type_from_names(free), **self._later_times(free, times)}
        return {name: c for name, c in (later | found).items() if name not in self.given.settled}

    def _follows_asset(self, column: SampledColumn) -> bool:
        return column.rows >= ENOUGH_ROWS and follows_from(self.assets.codes, column.codes) > 0.85

    def _as_site(self, column: SampledColumn) -> Iterator[Clue]:
        yield from header_clues(
            column.meanings, {"site": 1.5, **_NO_NAME, "asset": -3.0, "type": -3.0}
        )
        if column.says("site") and self._follows_asset(column):
            yield Clue(0.5, Why.FOLLOWS_ASSET)

    def _as_type(self, column: SampledColumn) -> Iterator[Clue]:
        is_of_asset = column.says("asset", "unit") and column.says("type", "text", "name")
        if is_of_asset or column.says("model"):
            yield Clue.of_header(1.0 + 0.5 * column.says("type"), "type")
        elif column.says("type") and not column.says(
            "work", "failure", "stop", "cause", "location"
        ):
            yield Clue(1.5 * column.share_meaning("equipment"), Why.NAMES_MACHINES)
        else:
            return
        if not self.given.usual_clues("asset_type", [column.header]):
            yield from header_clues(column.meanings, _NO_NAME)
            is_group = column.distinct <= 0.7 * self.assets.count and column.filled > MOST
            yield Clue(1.0 if is_group and self._follows_asset(column) else -3, Why.FOLLOWS_ASSET)

    def _as_component(self, column: SampledColumn) -> Iterator[Clue]:
        # Under one machine, a "system" is a part of it and not a line.
        words = ("component", *(("line", "item") if self.assets.count == 1 else ()))
        if not column.says(*words) or self.given.usual_clues("component", [column.header]):
            return
        yield Clue.of_header(1.5, "component")
        yield from header_clues(column.meanings, {**_NO_NAME, "id": -3.0})
        is_name = column.numbers is None and column.mean_length < 35 and column.filled > 0.5
        is_name &= self.assets.count == 1 or not self._follows_asset(column)
        if is_name and column.rows >= ENOUGH_ROWS and 2 < column.distinct <= column.rows / 3:
            yield Clue(0.5, Why.REPEATS, (column.distinct, column.rows))

    def _as_code(self, column: SampledColumn) -> Iterator[Clue]:
        if (
            column.says("code")
            and column.says("failure", "cause", "stop")
            and not column.says("text")
        ):
            yield Clue.of_header(1.5 + 0.5 * column.filled + 0.1 * column.says("failure"), "code")

    def _as_cost(self, column: SampledColumn) -> Iterator[Clue]:
        if self.given.usual_clues("cost", [column.header]):
            yield Clue(1.5, Why.HOLDS_AMOUNTS)
        elif column.says("cost") and column.numbers is not None and np.nansum(column.numbers) > 0:
            against = (
                "planned",
                "unit",
                "measure",
                "id",
                "stop",
                "hours",
                "unrelated",
                "lifecycle",
                "meter",
                "asset",
            )
            yield from header_clues(column.meanings, {"cost": 2.0} | dict.fromkeys(against, -3.0))
            yield from header_clues(column.meanings, {"total": 1.0, "actual": 0.5})

    def _summed(self, costs: list[FieldChoice]) -> FieldChoice:
        """Labour and parts add up, unless a column is their total already."""
        columns = [self.sample.columns[choice.rule.headers[0]] for choice in costs]
        labour = [c.header for c in columns if c.says("labour")]
        others = [c.header for c in columns if not c.says("labour")]
        parts = [c.header for c in columns if c.says("component") or "materi" in c.header.lower()]
        if len(labour) == 1 and len(parts) == 1 and others == parts:
            return FieldChoice(column_rule(*labour, *parts), costs[0].clues)
        return max(
            zip(costs, columns, strict=True),
            key=lambda pair: (
                round(pair[0].points),
                np.nansum(pair[1].numbers if pair[1].numbers is not None else 0),
            ),
        )[0]

    def _as_meter(self, column: SampledColumn) -> Iterator[Clue]:
        """An hour meter only goes up, and no faster than the clock."""
        if column.numbers is None or not column.says("meter") or column.says("measure", "planned"):
            return
        started, codes = self.downtime.started, self.assets.codes
        rows = np.flatnonzero((column.numbers > 0) & ~np.isnan(started))
        rows = rows[np.lexsort((started[rows], codes[rows]))]
        is_same = np.diff(codes[rows]) == 0
        gains, passed = np.diff(column.numbers[rows])[is_same], np.diff(started[rows])[is_same]
        if len(gains) >= ENOUGH_ROWS:
            fits = ((gains >= 0) & (gains <= passed + 24)).mean() > MOST and gains.sum() > 0
            yield Clue(2 if fits else -3 * ((gains < 0).mean() > 0.3), Why.RISES_LIKE_A_METER)

    def _type_from_names(self, free: set[str]) -> dict[str, FieldChoice]:
        """Where each site has its "Inverter", that word is the type."""
        column, rule = self.assets.column, self.assets.choices["asset_id"].rule
        is_joined = len(rule.first[0] if rule.first else rule.headers) > 1
        if column and is_joined and column.share(r"\d") < 0.2:
            return {
                "asset_type": FieldChoice(
                    ColumnRule(join=[column.header]), (Clue(2, Why.NAMES_MACHINES),)
                )
            }
        return {}

    def _later_times(self, free: set[str], times: Times) -> dict[str, FieldChoice]:
        found: dict[str, FieldChoice] = {}
        start, end = self.downtime.start, self.downtime.end
        for moment in times.moments:
            if not free.issuperset(moment.rule.headers) or not moment.is_timed:
                continue
            if moment.says("updated") and not moment.says("status", "planned"):
                found.setdefault(
                    "updated_at", FieldChoice(moment.rule, (Clue.of_header(2, "updated"),))
                )
            elif (
                start
                and end
                and end is not start
                and moment.says("start")
                and not moment.says("planned", "stop")
            ):
                is_between = (moment.hours >= start.hours) & (moment.hours <= end.hours)
                if (
                    is_between.sum() > 0.9 * (moment.is_there & end.is_there).sum()
                    and (moment.hours > start.hours).any()
                ):
                    found.setdefault(
                        "repair_started_at",
                        FieldChoice(moment.rule, (Clue(2, Why.WITHIN_THE_STOP),)),
                    )
        return {name: c for name, c in found.items() if name not in self.given.usual}
