"""The example plant's registers, from its description."""

from collections import defaultdict

from wearline.data.example.history import Record

CORRECTIONS = 3
FACTOR_WEIGHTS = {"isolation": 0.2, "access": 0.3, "fasteners": 0.15, "replacement": 0.35}


def register_rows(plant: Record, orders: list[Record]) -> dict[str, list[Record]]:
    """Each register's rows, by its name."""
    rows: dict[str, list[Record]] = defaultdict(list, systems=plant["systems"])
    for asset_type, spec in plant["types"].items():
        of_type = {"asset_type": asset_type}
        rows["asset_types"].append(of_type | spec["register"])
        for asset in spec["assets"]:
            stated = {name: value for name, value in asset.items() if name != "runs"}
            cost = {"downtime_cost_per_hour": spec["downtime_cost_per_hour"]}
            rows["assets"].append({"asset_id": asset["asset_id"]} | of_type | stated | cost)
        for name, members in spec.get("cut_sets", {}).items():
            rows["cut_sets"] += [of_type | {"cut_set": name, "component": m} for m in members]
        for name, component in spec["components"].items():
            key = of_type | {"component": name}
            rows["components"].append(key | component["register"])
            rows["parts"] += [key | part for part in component.get("parts", [])]
            rows["experts"] += [key | expert for expert in component.get("experts", [])]
            rows["design_scores"] += [
                key | {"factor": factor, "score": score, "weight": FACTOR_WEIGHTS[factor]}
                for factor, score in component.get("scores", {}).items()
            ]
    vague = [order for order in orders if order.get("is_vague")][:CORRECTIONS]
    rows["corrections"] = [{"event_id": o["event_id"], "outage_mode": o["cause"]} for o in vague]
    # No asset follows it yet. Name it in the assets register to see what changes.
    shift = {"days": "Mon-Fri", "from_time": "06:00", "to_time": "22:00"}
    rows["calendars"] = [{"calendar": "two shifts"} | shift]
    return rows
