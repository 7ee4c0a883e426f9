"""How long the workbench's pages take on a large fleet: `python -m benchmarks.workbench`."""

import argparse
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

import wearline
from benchmarks.fleet import write_fleet
from wearline.flows.project import Project
from wearline.workbench.desk import link
from wearline.workbench.pages.report import SECTIONS
from wearline.workbench.server import serving

TARGET_MS = 300
REPEATS = 5
PLAIN_PAGES = (
    *("questions", "costs", "names", "texts", "stops", "hours", "asset-facts", "assumptions"),
    *("settings", "decisions", "assets", "files", "downloads", "rows"),
)
SLIDER = "one component, a slider moved"


def pages(folder: Path) -> dict[str, str]:
    """Every page that shows results, by a short name. None of them changes the project."""
    query = """
        select site, asset_type, asset_id, component, strftime(started_at, '%Y') as year
        from events semi join (from life_models where wear_out) using (asset_type, component)
        order by event_key limit 1
    """
    site, asset_type, asset, component, year = wearline.sql(query, folder).iloc[0]
    period = {"first": f"{year}-01", "last": f"{year}-12"}
    scopes = {
        "": {},
        ", one site": {"site": site},
        ", one year": period,
        ", one type and year": {"type": asset_type, **period},
    }
    part = {"type": asset_type, "component": component}
    return {
        **{
            f"report: {section}{name}": link("report", section=section, **scope)
            for section in SECTIONS
            for name, scope in scopes.items()
        },
        **{page: page for page in PLAIN_PAGES},
        "rows, one component": link("rows", kind="failure", **part),
        "rows, all failures": link("rows", kind="failure"),
        "rows, one year, longest": link("rows", order="longest", **period),
        "rows, text search": link("rows", q=component),
        "asset search": link("assets", q=asset[:-1]),
        "one asset": link("asset", asset=asset),
        "one component": link("component", **part),
        SLIDER: link("component", **part),
    }


def time_pages(folder: Path) -> int:
    """The median of several requests over HTTP, after one that loads the code. None is cached."""
    medians = {}
    with serving(Project(folder)) as address, httpx.Client(trust_env=False, timeout=120) as client:
        for name, page in pages(folder).items():
            times_ms = []
            for repeat in range(1 + REPEATS):
                trial = {"try": "yes", "tried_interval_hours": 1000 + repeat}
                trial["was:tried_interval_hours"] = ""
                method, form = ("POST", trial) if name == SLIDER else ("GET", None)
                started = time.perf_counter()
                reply = client.request(method, address.url + page, data=form, follow_redirects=True)
                reply.raise_for_status()
                times_ms.append(1000 * (time.perf_counter() - started))
            medians[name] = statistics.median(times_ms[1:])
            print(f"{name:50}{medians[name]:6.0f} ms   (first {times_ms[0]:.0f})", flush=True)
    slow = [name for name, median in medians.items() if median > TARGET_MS]
    events = wearline.sql("select count(*) from events", folder).iloc[0, 0]
    print(
        f"\n{len(medians) - len(slow)} of {len(medians)} pages answer within {TARGET_MS} ms on "
        f"{events:,} events. The median page takes {statistics.median(medians.values()):.0f} ms, "
        f"and the slowest {max(medians.values()):.0f} ms ({max(medians, key=medians.__getitem__)})."
    )
    return 1 if slow else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?", type=Path, help="a project that has been run")
    parser.add_argument("--events", type=int, default=1_000_000, help="of the synthetic fleet")
    arguments = parser.parse_args()
    if arguments.project:
        return time_pages(arguments.project)
    with TemporaryDirectory() as name:
        write_fleet(Path(name), arguments.events)
        wearline.run(project=name)
        return time_pages(Path(name))


if __name__ == "__main__":
    sys.exit(main())
