"""What a page is narrowed to, as its address says it."""

import re
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Annotated

from fastapi import Depends

from wearline.schemas.errors import UsageError
from wearline.transforms.report.rows import Scope
from wearline.workbench.desk import PAGE_ROWS, Results, link

_MOST_WORDS = 8


@dataclass(frozen=True)
class FilterChoices:
    sites: list[str]
    types: list[str]
    months: list[date]


@dataclass(frozen=True)
class Filter:
    """Blank means all. Months are such as 2024-01, and both ends count."""

    site: str = ""
    type: str = ""
    asset: str = ""
    first: str = ""
    last: str = ""

    @property
    def scope(self) -> Scope:
        return Scope(
            site=self.site or None,
            asset_type=self.type or None,
            asset_id=self.asset or None,
            from_month=_month(self.first),
            to_month=_month(self.last),
        )

    def in_order(self) -> "Filter":
        is_backward = self.last and self.first > self.last
        return replace(self, first=self.last, last=self.first) if is_backward else self

    def link(self, page: str, **changes: object) -> str:
        return link(page, **{**asdict(self), **changes})


def read_choices(results: Results) -> FilterChoices:
    (row,) = results.rows("""
        select
            list(distinct site order by site) filter (site is not null) as sites,
            list(distinct asset_type order by asset_type) as types,
            generate_series(
                date_trunc('month', min(observed_from)::timestamp), max(observed_to)::timestamp,
                interval 1 month
            )::date[] as months
        from assets
    """)
    return FilterChoices(row.sites or [], row.types or [], row.months or [])


def words_of(search: str) -> list[str]:
    return search.split()[:_MOST_WORDS]


def every_word_in(text: str, words: str) -> tuple[str, list[str]]:
    """An SQL condition on the expression `text`, with its values."""
    wanted = words_of(words.lower())
    return " and ".join([f"contains(lower({text}), ?)"] * len(wanted)) or "true", wanted


def page_of(start: int) -> str:
    return f"limit {PAGE_ROWS} offset {min(max(start, 0), 10**9)}"


def _month(text: str) -> date | None:
    if not text:
        return None
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", text):
        raise UsageError(f'"{text}" is not a month. Write it as 2024-01.')
    return date.fromisoformat(f"{text}-01")


TheFilter = Annotated[Filter, Depends()]
