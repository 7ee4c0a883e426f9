"""Whether the words in `assets.status` mean that an asset is gone."""

import re
from collections.abc import Sequence

# Tried in this order, so that "to be scrapped" is still there and "not in use" is gone.
# INAK and DLFL are SAP's marks for inactive and for deletion.
_MEANINGS = (
    (r"to be|for sale|pending|awaiting|due (?:for|to)|repair|maint|broken|stand ?by", False),
    (
        r"scrap|sold|retired|decom|dispos|writ+e\w*.?off|dismant|demoli|removed|replaced|stolen"
        r"|lost|missing|destroy|junk|salvag|returned|traded|delet|archiv|mothball|laid.?up|stor(?:ed|age)"
        r"|withdrawn|abandon|end.of.life|in.?activ|deactiv|disused|unused|off.?hire|\binak\b|\bdlfl\b"
        r"|(?:out of|not? (?:longer )?(?:in )?|non.?)\s?(?:service|use|activ|operat|commission)",
        True,
    ),
    (
        r"activ|\buse|service|operat|running|working|install|\binst\b|avail|\bavlb\b|on.?line"
        r"|off.?line|\bdown\b|\bup\b|\bok\b|live|product|spare|idle|\bnew\b|commission|ready|duty"
        r"|current|good|obsolete",
        False,
    ),
)


def is_gone(statuses: Sequence[str | None]) -> list[bool | None]:
    """None for a blank, and for a word that is not known."""
    meanings = {status: _meaning(status) for status in set(statuses) if status}
    return [meanings.get(status or "") for status in statuses]


def _meaning(status: str) -> bool | None:
    words = re.sub(r"[-_\s]+", " ", status.lower())
    return next((gone for pattern, gone in _MEANINGS if re.search(pattern, words)), None)
