"""Turns the results into ranked actions, and the missing inputs into ranked requests."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from wearline.dbt_like_sql.catalogue import our_models
from wearline.flows.run_context import RunContext
from wearline.transforms.actions.gaps import missing_inputs
from wearline.transforms.actions.proposal import Proposal
from wearline.transforms.actions.ranking import ranked_actions
from wearline.transforms.report.facts import Facts


def propose_actions(context: RunContext) -> None:
    """A kind of action that fails is left out, with a note, so that the rest is still published."""
    facts = Facts(context.arrow, context.settings)
    gaps = facts.attempt("missing inputs", missing_inputs, facts) or []
    gap_rows = [
        {
            "rank": rank,
            "gap": missing.gap,
            "advice": missing.advice.title(None, None),
            "evidence": missing.advice.sentence(),
            "affected_share": missing.affected_share,
            "loss_share": missing.loss_share,
        }
        for rank, missing in enumerate(gaps, start=1)
    ]
    _put(context, "data_gaps", gap_rows)
    actions = facts.attempt("actions", ranked_actions, facts, gaps) or []
    rows = [_action_row(rank, *action) for rank, action in enumerate(actions, start=1)]
    _put(context, "actions", rows)
    for finding in facts.left_out:
        context.note(finding)


def _action_row(rank: int, tier: str, proposal: Proposal) -> dict[str, Any]:
    largest, advice = proposal.largest, proposal.advice
    return vars(proposal) | {
        "rank": rank,
        "tier": tier,
        "action_key": proposal.key,
        "code": advice.code,
        "action": advice.title(proposal.asset_type, proposal.component),
        "evidence": advice.sentence(),
        "largest_event_share": largest.share if largest else None,
    }


def _put(context: RunContext, mart: str, rows: Sequence[dict[str, Any]]) -> None:
    names = [column.name for column in our_models()[mart].columns]
    context.put(mart, pa.table({name: [row.get(name) for row in rows] for name in names}))
