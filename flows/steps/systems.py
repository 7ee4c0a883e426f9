"""Works out the reliability and availability over time of asset types and systems."""

from wearline.flows.build import Build
from wearline.transforms.systems.hierarchy import link_units
from wearline.transforms.systems.plant import model_plant

MEMBERS = """
    select system, asset_id, asset_type, nullif(usage, 0) as utilisation
    from assets
    where system is not null and is_active
"""


def model_systems(build: Build) -> None:
    plant = model_plant(
        link_units(build.frame("select * from int_units_planned")),
        build.frame("select * from registers.asset_types"),
        build.frame("select * from registers.cut_sets"),
        build.frame(MEMBERS),
        build.frame("select * from registers.systems"),
    )
    build.put("system_models", plant.models)
    build.put("system_curves", plant.curves)
    for note in plant.notes:
        build.note(note)
