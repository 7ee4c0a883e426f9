"""Shows what was inferred: each inference as a row, and each kind of them as a note."""

from collections.abc import Sequence

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.transforms.messages.inferences import Inference, summary_note


def show_inferences(context: RunContext, table: str, found: Sequence[Inference]) -> None:
    """Puts `computed.<table>`, a part of the mart `lifetime_inferences`."""
    columns = {
        "inference": [each.code for each in found],
        **{
            name: [getattr(each, name, None) for each in found]
            for name in ("asset_type", "component", "asset_id")
        },
        "message": [each.sentence() for each in found],
        "overrule": [each.overrule for each in found],
    }
    context.put(table, pa.table({k: pa.array(v, pa.string()) for k, v in columns.items()}))
    for kind in dict.fromkeys(map(type, found)):
        context.note(summary_note([each for each in found if type(each) is kind]))
