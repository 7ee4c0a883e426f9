"""A plant whose export has thousands of assets and no types."""

PARTS = ["bearing", "belt", "valve", "hose", "filter", "fan", "seal", "gearbox"]
PLACES = ["steering", "brake", "fuel", "water", "boom"]


def test_thousands_of_assets_of_one_type_get_few_components_and_fit_in_memory(plant):
    rows = [
        f"A{n},2024-{n % 12 + 1:02}-{n % 28 + 1:02},replace {PLACES[n % 5]} {PARTS[n % 8]}"
        for n in range(9000)
    ]
    plant.write("inbox/log.csv", "\n".join(["asset_id,started_at,description", *rows]))
    plant.run(until="observe_assets")
    components = len(plant.query("from computed.inferred_components"))
    assert 0 < components * 9000 <= 200_000
