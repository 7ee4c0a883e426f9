"""A kind of row with the query that gives it, and the filter that narrows the query."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, dataclass_transform

_CONDITION = re.compile(r"\{(site|type|asset|component|month|started_at)\}")
_MONTH_OF = {"month": "month", "started_at": "date_trunc('month', started_at::date)"}
_FILTER_OF = {"month": "period", "started_at": "period"}


@dataclass(frozen=True)
class Scope:
    """The part of the plant to show. Months are their first days, and both ends are included."""

    site: str | None = None
    asset_type: str | None = None
    asset_id: str | None = None
    from_month: date | None = None
    to_month: date | None = None
    component: str | None = None
    """Chooses the one panel to show, and narrows nothing else."""

    @property
    def filters(self) -> frozenset[str]:
        chosen = {
            "site": self.site,
            "type": self.asset_type,
            "asset": self.asset_id,
            "component": self.component,
            "period": self.from_month or self.to_month,
        }
        return frozenset(name for name, value in chosen.items() if value)

    def applied_to(self, sql: str) -> str:
        """Names stay parameters, such as `$site`, so that users' text never enters a query."""
        return _CONDITION.sub(lambda found: self._condition(found[1]), sql)

    def parameters(self) -> dict[str, Any]:
        return {
            "site": self.site,
            "type": self.asset_type,
            "asset": self.asset_id,
            "component": self.component,
            "from_month": self.from_month or date.min,
            "to_month": self.to_month or date.max,
        }

    def _condition(self, name: str) -> str:
        if _FILTER_OF.get(name, name) not in self.filters:
            return "true"
        if name in _MONTH_OF:
            return f"{_MONTH_OF[name]} between $from_month and $to_month"
        column = {"type": "asset_type", "asset": "asset_id"}.get(name, name)
        return f"{column} = ${name}"


@dataclass_transform(frozen_default=True)
class Row:
    """A subclass is a frozen dataclass, whose fields are among the columns of its `SQL`.

    The query reads marts only. In it `{site}`, `{type}`, `{asset}`, `{month}` and `{started_at}`
    are the conditions of the scope, and `$rows` is the most rows that a table may hold.
    """

    SQL: ClassVar[str]
    UNFILTERED_SQL: ClassVar[str | None] = None
    """Where a mart already holds the answer for the whole plant."""

    def __init_subclass__(cls) -> None:
        # Only the type checker holds it frozen, and comparing and printing are left out, since
        # those methods slow both the import and the making of each row.
        dataclass(eq=False, repr=False)(cls)

    @classmethod
    def query(cls, scope: Scope) -> str:
        if cls.UNFILTERED_SQL and not scope.filters:
            return cls.UNFILTERED_SQL
        return scope.applied_to(cls.SQL)

    @classmethod
    def filters(cls) -> frozenset[str]:
        """The parts of a scope that the query heeds."""
        return frozenset(_FILTER_OF.get(name, name) for name in _CONDITION.findall(cls.SQL))
