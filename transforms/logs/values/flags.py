"""Yes and no, as logs spell them."""

from typing import Any

import pyarrow as pa

from wearline.transforms.logs.formats.sheets import Parsed, as_texts, describe, map_distinct, mask

_YES = ("true", "t", "yes", "y", "1", "1.0", "x", "ja", "wahr", "oui", "vrai", "si", "sí", "✓")
_NO = ("false", "f", "no", "n", "0", "0.0", "nein", "falsch", "non", "faux")
_NO_ELSEWHERE = (
    "não nao nee nej nei ei nie ne nem nu hay\u0131r tidak không falso "
    "нет ні όχι 否 无 無 なし いいえ 아니오 ไม่"
)
_MEANINGS: dict[str, bool | None] = {
    **dict.fromkeys(_YES, True),
    **dict.fromkeys(_NO, False),
    **dict.fromkeys(("unknown", "?", "none")),
}


def parse_flags(values: Any) -> Parsed:
    """Read a column of yes and no. A blank is unknown, never no."""
    texts = as_texts(values)
    flags = map_distinct(texts, lambda text: _MEANINGS.get(text.casefold()), pa.bool_())
    wrong = map_distinct(texts, lambda text: text.casefold() not in _MEANINGS, pa.bool_())
    return Parsed(flags, describe(texts, mask(wrong), "is neither yes nor no"))


def says_no(text: str) -> bool:
    """Whether a cell that marks something is blank, no, or an amount of nothing such as 0,00."""
    return not text.strip("0.,:") or text.casefold() in (*_NO, *_NO_ELSEWHERE.split())
