"""Works out what the log alone can tell: where the losses are, and what its PM does."""

from wearline.flows.run_context import RunContext

LOSS_MARTS: tuple[str, ...] = ()


def study_losses(context: RunContext) -> None:
    context.models.build("int_assets_ranked")
