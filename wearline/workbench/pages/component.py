"""One component: move a cost or the interval, and see the cost curve and the advice change."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
from fastapi import APIRouter

from wearline.flows.editing.registers import typed_value
from wearline.flows.pm_trial import try_component
from wearline.flows.reporting import read_facts
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import registers
from wearline.transforms.report.page import render_section
from wearline.transforms.report.rows import Scope
from wearline.workbench.cost_chart import ChartPoint, CostChart
from wearline.workbench.form_pages import Visit, add_form_page
from wearline.workbench.forms import Field
from wearline.workbench.pages.components import keep_inferred_groups

router = APIRouter()
_TODAY, _TRIED = "current_interval_hours", "tried_interval_hours"
_LABELS = {
    "planned_cost": "Cost of a PM",
    "failure_cost": "Cost of a failure",
    _TODAY: "PM interval today",
    _TRIED: "Try a PM interval",
}


def _component(visit: Visit) -> dict[str, Any]:
    asset_type, component = visit.query.get("type", ""), visit.query.get("component", "")
    key, settings = {"asset_type": asset_type, "component": component}, visit.desk.settings
    fields = {name: visit.form.cell("components", key, name) for name in _LABELS if name != _TRIED}
    fields[_TRIED] = visit.form.field(_TRIED)
    values, faults = _numbers(fields, settings.timezone)
    tried_hours = values.pop(_TRIED, None)
    with visit.desk.results() as results:
        trial = try_component(
            results.connection,
            settings,
            asset_type,
            component,
            values,
            tried_hours or values.get(_TODAY),
        )
        scope = Scope(asset_type=asset_type, component=component)
        facts = read_facts(results.connection, settings, scope)
        evidence = "" if "try" in visit.posted else render_section(facts, "components")
        apart = results.rows(
            "from pm_asset_policies where asset_type = ? and component = ? order by asset_id",
            [asset_type, component],
        )
    plan = _known(trial.policy)
    names = {"advice": "Advice", "tried": "Your trial" if tried_hours else "Today"}
    names["no_pm"] = "No PM"
    # To run to failure is no PM, and inspections are not costed.
    names.pop({"run_to_failure": "no_pm", "inspect": "advice"}.get(plan["policy"], ""), None)
    options = {
        name: _known(trial.options.loc[row])
        for row, name in names.items()
        if row in trial.options.index
    }
    curve = _points(("", _known(row)) for _, row in trial.curve.iterrows())
    return {
        "key": key,
        "names": _LABELS,
        "fields": fields,
        "faults": faults,
        "plan": plan,
        "options": options,
        "chart": CostChart(curve, _points(options.items())) if curve else None,
        "evidence": evidence,
        "apart": apart,
        "middles": {
            "planned_cost": plan["planned_cost"] or 1,
            "failure_cost": plan["failure_cost"] or 1,
            _TRIED: plan["interval_hours"] or (curve and curve[len(curve) // 3].hours),
        },
    }


def _numbers(fields: Mapping[str, Field], timezone: str) -> tuple[dict[str, Any], list[str]]:
    """Each is checked as its register would check it. A bad one is left out, with its fault.

    So is one that was never filled in, since a renamed component keeps its old row's values.
    """
    values, faults = {}, []
    for name, field in fields.items():
        if not (field.text or field.was):
            continue
        column = _TODAY if name == _TRIED else name
        try:
            values[name] = typed_value(registers()["components"], column, field.text, timezone)
        except UsageError as error:
            faults.append(f"{_LABELS[name]}: {error}")
    return values, faults


def _known(row: pd.Series) -> dict[Any, Any]:
    return row.astype(object).where(row.notna(), None).to_dict()


def _points(named_rows: Iterable[tuple[str, Mapping[str, Any]]]) -> list[ChartPoint]:
    return [
        ChartPoint(row["hours"], row["relative_cost"], name)
        for name, row in named_rows
        if row["hours"] and row["relative_cost"] is not None
    ]


add_form_page(router, "component", _component, keep_inferred_groups)
