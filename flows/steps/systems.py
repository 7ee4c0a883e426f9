"""Works out the reliability and availability over time of asset types and systems."""

from wearline.flows.run_context import RunContext
from wearline.transforms.systems.hierarchy import link_units
from wearline.transforms.systems.plant import model_plant

MEMBERS = """
    select system, asset_id, asset_type, nullif(usage, 0) as utilisation
    from assets
    where system is not null and is_active
"""


def model_systems(context: RunContext) -> None:
    plant = model_plant(
        link_units(context.frame("select * from int_units_planned")),
        context.frame("select * from registers.asset_types"),
        context.frame("select * from registers.cut_sets"),
        context.frame(MEMBERS),
        context.frame("select * from registers.systems"),
    )
    context.put("system_models", plant.models)
    context.put("system_curves", plant.curves)
    for finding in plant.findings:
        context.note(finding)
