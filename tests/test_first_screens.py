"""The first findings on three public logs, each run alone, against counts from the raw rows."""

import re

import pandas as pd
import pytest


def run_alone(plant, path):
    plant.run(files=[path])
    page = (plant.project.latest_reports / "index.html").read_text(encoding="utf-8")
    is_inferred = "inferred" in set(plant.query("from readings").basis)
    assert ("nobody has confirmed it" in page) == is_inferred
    assert 'id="readings"' in page
    return plant.query("from actions where rank <= 5 order by rank"), pd.read_csv(path)


def figure(actions, action, pattern):
    (evidence,) = actions[actions.action.str.contains(action)].evidence
    return float(re.search(pattern.replace("#", "([0-9,]+)"), evidence)[1].replace(",", ""))


def test_excavators(plant, shared_data):
    actions, rows = run_alone(plant, shared_data / "excavators/excavators.csv")
    rows = rows[rows.PMType != "PM02"].drop_duplicates()
    text, cost = rows.OriginalShorttext.str.lower(), pd.to_numeric(rows.Cost, errors="coerce")
    # The counts differ by the few orders whose text shows planned work, or has another spelling.
    on_d = (rows.Asset == "D").sum()
    assert figure(actions, "asset D", "It had # reactive") == pytest.approx(on_d, rel=0.06)
    leaks = text.str.contains("leak|weep|burst|blown.*(?:hose|ring|seal)|(?:hose|ring).*blown")
    assert figure(actions, "leak", "# reactive jobs") == pytest.approx(leaks.sum(), rel=0.1)
    rollers = cost[text.str.contains("(?:track|load) roller")].groupby(rows.Asset).sum()
    on_c = 100 * rollers["C"] / rollers.sum()
    assert figure(actions, "(?i)track roller", "#% of it is on") == pytest.approx(on_c, abs=2)


def test_lifts(plant, shared_data):
    actions, rows = run_alone(plant, shared_data / "lifts/outages-2018-05-22.csv")
    rows = rows[rows.reason.str.contains("Investigation|Repair")]
    began, ended = (pd.to_datetime(rows[c], format="ISO8601") for c in rows.columns[2:4])
    hours = (ended - began).dt.total_seconds() / 3600
    # Rows that overlap are one stop, so the product's hours are a little lower.
    late_hours = (hours - 24).clip(lower=0).sum()
    assert figure(actions, "24 hours", "was #.h") == pytest.approx(late_hours, rel=0.02)
    its_hours = hours[rows.elevator == "EL290X"].sum()
    assert figure(actions, "EL290X", "It had #.h") == pytest.approx(its_hours, rel=0.02)
    assert figure(actions, "EL107", "It had # reactive") == (rows.elevator == "EL107").sum()


def test_chillers(plant, shared_data):
    actions, rows = run_alone(plant, shared_data / "chillers/work-orders.csv")
    no_repair = (
        "Cleaning|Lubrication|Analysis|Detection|Transfer|Addition|Draining|Test|Calibration"
    )
    rows = rows[
        ~rows.preventive
        & ~rows.primary_code_description.str.contains(no_repair)
        & (rows.secondary_code_description != "Scheduled Maintenance")
    ]
    repairs = rows.equipment_name.value_counts()
    assert figure(actions, "14 needs", "It had # reactive") == repairs["Chiller 14"]
    assert figure(actions, "9 needs", "It had # reactive") == repairs["Chiller 9"]
    plugged = (rows.primary_code_description == "Condenser Plugged").sum()
    jobs, share = (figure(actions, "blockage", each) for each in (": # jobs", r"\(#%\)"))
    assert round(jobs * share / 100) == plugged
