"""Writes a decision into its register, with the evidence that the user had before them."""

from collections.abc import Mapping
from datetime import datetime

from wearline.flows.editing.faults import EditRefusedError, Fault
from wearline.flows.editing.registers import RowEdit, edit_register
from wearline.flows.editing.table_changes import exact_number
from wearline.flows.project import Project
from wearline.schemas.registers import registers

_OWN_COLUMNS = ("action_key", "decision", "reason", "decided_at")


def evidence_of(action: Mapping[str, object]) -> dict[str, str]:
    """The cells that record a row of `actions`."""
    columns = (name for name in registers()["decisions"].columns if name not in _OWN_COLUMNS)
    return {column: _text(action.get(column)) for column in columns}


def record_decision(
    project: Project,
    action_key: str,
    decision: str,
    reason: str,
    at: datetime,
    evidence: Mapping[str, str],
    seen: Mapping[str, str],
) -> None:
    """`seen` is the register's row as the user last saw it, if it had one."""
    if decision == "declined" and not reason:
        raise EditRefusedError([Fault("Say why you decline it, so that others will know later.")])
    cells = {**evidence_of(evidence), "decision": decision, "reason": reason}
    # A decision that is only confirmed keeps its date, from which its outcome is counted.
    is_confirmed = all(seen.get(name, "") == cells[name] for name in ("decision", "policy"))
    if not (is_confirmed and seen.get("decided_at")):
        cells["decided_at"] = f"{at:%Y-%m-%d}"
    edit_register(project, "decisions", [RowEdit({"action_key": action_key}, cells, seen)])


def take_back(project: Project, action_key: str, seen: Mapping[str, str]) -> None:
    edit = RowEdit({"action_key": action_key}, was=seen, remove=True)
    edit_register(project, "decisions", [edit])


def _text(value: object) -> str:
    if isinstance(value, float):
        return exact_number(float(f"{value:.4g}"))
    return "" if value is None else str(value)
