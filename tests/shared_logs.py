"""Settings that read each of the public logs, and a project folder set up with them."""

import shutil
from pathlib import Path

SETTINGS = {
    "lifts": """
[[source]]
name = "lifts"
files = "outages-*.csv"
[source.columns]
asset_id = "elevator"
started_at = "out_of_service"
ended_at = "first_missed"
description = "reason"
kind = "reason"
[source.kinds]
preventive = ["Maintenance", "Cleaning"]
inspection = ["Inspection"]
other = ["*Rehabilitation", "*Improvements", "Modifications*", "*Upgrades"]
""",
    "computers": """
timezone = "America/Denver"

[[source]]
name = "computers"
files = "failures.csv"
duration_unit = "minutes"
[source.columns]
asset_id = ["System", "nodenum"]
asset_type = "System"
started_at = "Prob Started"
ended_at = "Prob Fixed"
duration_hours = "Down Time"
[source.columns.component]
heading = ["Facilities", "Hardware", "Human Error", "Network", "Undetermined", "Software"]
[source.columns.description]
first = ["Facilities", "Hardware", "Human Error", "Network", "Undetermined", "Software"]
""",
    "excavators": """
timezone = "Australia/Perth"

[[source]]
name = "excavators"
files = "excavators.csv"
[source.columns]
asset_id = "Asset"
asset_type = { constant = "excavator" }
started_at = "BscStartDate"
description = "OriginalShorttext"
kind = "PMType"
cost = "Cost"
[source.kinds]
preventive = ["PM02"]
""",
    "turbines": "",
    "solar": """
[[source]]
name = "solar"
files = "tickets.csv"
[source.columns]
asset_id = ["randid", "Asset"]
asset_type = "Asset"
site = "randid"
started_at = "Date_EventStart"
ended_at = "Date_EventEnd"
description = "Cause"
resolution = "CompletionDesc"
""",
}

FILES = {
    "lifts": "outages-*.csv",
    "computers": "failures.csv",
    "excavators": "excavators.csv",
    "turbines": "Status_*.csv",
    "solar": "tickets.csv",
}

# Model-written from the names of the systems and general knowledge of excavators, and not adjusted
# to the authors' labels.
EXCAVATOR_KEYWORDS = {
    "bucket": "tooth; adaptor; adapter; tip; lip; shroud; clam; wear plate",
    "engine": "eng; alternator; starter; starter motor; injector; fuel pump; rocker cover; "
    "water pump; crankshaft; cylinder head; engine oil leak",
    "hydraulic system": "hydraulic; hyd; hose; oil leak; o ring; oring; main pump; control valve; "
    "pilot; accumulator; steel pipe; oil cooler",
    "hydraulic cylinders": "cylinder; cyl; ram; boom cylinder; stick cylinder; bucket cylinder; "
    "boom cyl; stick cyl; bucket cyl",
    "final drive": "travel motor; sprocket",
    "superstructure": "boom; stick; chassis; frame; car body",
    "induction and exhaust": "exhaust; muffler; air cleaner; air filter; intake; manifold",
    "radiator": "coolant; header tank; radiator hose",
    "turbochargers": "turbo",
    "transmission": "pto; pump drive; splitter box",
    "slew": "swing; slew motor; slew ring",
    "lubrication": "grease; lube; autolube; grease line; grease pump; grease hose; lube injector; "
    "grease injector",
    "cab": "air con; aircon; a/c; air conditioner; seat; wiper; window; door; radio; two way; horn",
    "electrical": "light; battery; wiring; harness; switch; camera",
    "undercarriage": "track; idler; roller",
}


def set_up(name: str, project_dir: Path, shared_data: Path) -> None:
    """Put one public log in the project's inbox, with the settings and registers that read it."""
    inbox = project_dir / "inbox"
    inbox.mkdir(parents=True, exist_ok=True)
    for path in sorted((shared_data / name).glob(FILES[name])):
        shutil.copyfile(path, inbox / path.name)
    (project_dir / "wearline.toml").write_text(SETTINGS[name].lstrip(), encoding="utf-8")
    if name == "excavators":
        rows = [f"excavator,{part},{words}\n" for part, words in EXCAVATOR_KEYWORDS.items()]
        register = project_dir / "registers" / "components.csv"
        register.parent.mkdir(exist_ok=True)
        register.write_text("asset_type,component,keywords\n" + "".join(rows), encoding="utf-8")
