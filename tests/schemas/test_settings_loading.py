import re

import pytest

from wearline.flows.new_project import create_project
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.schemas.settings import Settings
from wearline.schemas.settings.loading import read_settings

SOURCE = '[[source]]\nname = "lifts"\nfiles = "*.csv"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('timezon = "UTC"', "timezon is not a setting. Did you mean timezone?"),
        ('timezone = "Europe/Londn"', '"Europe/London"'),
        ("timezone = UTC", "line 1"),
        ('[history]\ntimezone = "UTC"', "Move timezone to the top"),
        ("keep_runs = 3", "It belongs in the history section"),
        ("[history]\nkeep_runs = 0", "history.keep_runs is 0, but it should be greater than or"),
        ('[source]\nname = "a"', "double brackets: [[source]]"),
        ('[[source]]\nfiles = "*"', "source[1].name is missing"),
        (SOURCE + 'date_order = "dym"', "source[\"lifts\"].date_order is 'dym'"),
        (SOURCE + 'date_ordr = "dmy"', "Did you mean date_order?"),
        (SOURCE + 'asset_id = "Tag"', "It belongs under [source.columns]"),
        (SOURCE + '[source.columns]\nTag = "asset_id"', 'write asset_id = "Tag"'),
        (SOURCE + '[source.kinds]\ndate_order = "dmy"', "move it up, just under [[source]]"),
        (SOURCE * 2, 'two sources are named "lifts"'),
    ],
)
def test_a_fault_gets_one_message_with_the_file_the_key_and_a_cure(tmp_path, text, message):
    path = tmp_path / "wearline.toml"
    path.write_text(text)
    with pytest.raises(UsageError, match=f"^wearline.toml.*{re.escape(message)}"):
        read_settings(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_read_as_notepad_saves_them(tmp_path, encoding):
    path = tmp_path / "wearline.toml"
    path.write_bytes('# Zürich\r\ntimezone = "Europe/Zurich"\r\n'.encode(encoding))
    assert read_settings(path).timezone == "Europe/Zurich"


def test_the_template_holds_the_true_defaults(tmp_path):
    project = Project(tmp_path)
    create_project(project)
    assert project.load_settings() == Settings()
    live = re.sub(r"(?m)^# ", "", project.settings_file.read_text(encoding="utf-8"))
    project.settings_file.write_text(live, encoding="utf-8")
    settings = project.load_settings()
    assert settings.source[0].name == "work orders"
    assert settings.model_copy(update={"source": (), "observed_from": None}) == Settings()
