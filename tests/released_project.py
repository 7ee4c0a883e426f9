"""`python -m tests.released_project` stores a small synthetic project in today's format.

Do so last before a release that has a new format. Every later version must open that archive.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import duckdb

from tests.interface import RELEASED
from tests.plant import Plant
from wearline.schemas.migrations import migrations

HEADER = "event_id,asset_id,started_at,ended_at\n"
LOGS = {
    "first.csv": "1,A,2024-01-15 08:00,\n2,B,2024-02-20 08:00,\n3,,2024-02-21 08:00,\n",
    "second.csv": "1,A,2024-01-15 08:00,2024-01-15 12:00\n",
}


def archive_path(version):
    return RELEASED.with_name(f"format-{version}.zip")


def write_archive(target):
    with TemporaryDirectory() as folder:
        plant = Plant(Path(folder))
        for name, rows in LOGS.items():
            plant.write(f"inbox/{name}", HEADER + rows)
            plant.run()
        project = plant.project
        with duckdb.connect(project.warehouse) as warehouse:
            warehouse.execute("create table analysts_own as select 'keep me' as note")
        kept = [project.warehouse, project.store, project.cache, project.state]
        with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=9) as archive:
            for path in [*kept, *sorted(project.archive.iterdir())]:
                archive.write(path, path.relative_to(project.root))


if __name__ == "__main__":
    write_archive(path := archive_path(len(migrations())))
    print(f"Wrote {path}")
