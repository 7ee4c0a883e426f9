"""Writes the inferred components and asset types among the reports, as registers to edit."""

import csv
import io

from wearline.flows.run_context import RunContext
from wearline.schemas.text import spreadsheet_text

# Only what the user's own registers lack, so that the rows can be added to them.
_REGISTERS = {
    "components.csv": """
        select
            asset_type, component, component_system, items, if(is_mixed, 'minimal', null) as repair
        from computed.component_groups
        anti join registers.components using (asset_type, component)
        order by asset_type, component_system, repairs desc, component
    """,
    "assets.csv": "select asset_id, asset_type from computed.proposed_types order by 2, 1",
}


def write_inferred_registers(context: RunContext) -> None:
    for name, query in _REGISTERS.items():
        table = context.arrow(query)
        # An earlier run's rows must not stay on as if they were still proposed.
        if len(table) or (context.project.latest_reports / name).exists():
            text = io.StringIO()
            writer = csv.writer(text)
            writer.writerow(table.column_names)
            for row in table.to_pylist():
                writer.writerow(spreadsheet_text(cell or "") for cell in row.values())
            (context.report_dir / name).write_bytes(text.getvalue().encode("utf-8-sig"))
