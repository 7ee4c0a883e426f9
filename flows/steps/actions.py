"""Turns the results into ranked actions, and the missing inputs into ranked requests."""

from wearline.flows.run_context import RunContext


def propose_actions(context: RunContext) -> None:
    context.models.build("int_actions_priced")
