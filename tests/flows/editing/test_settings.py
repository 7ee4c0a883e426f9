import pytest

from wearline.flows.editing.faults import EditRefusedError
from wearline.flows.editing.settings import SettingEdit, edit_settings

TEXT = '# Für Halle 2\r\n\r\n[report]\r\ncurrency = "$"  # as in the CMMS\r\n# title = "x"\r\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_comments_encoding_and_line_ends_are_kept(plant, encoding):
    path = plant.write("wearline.toml", TEXT.encode(encoding))
    assert edit_settings(plant.project, [SettingEdit("report.currency", "€", "$")])
    assert path.read_bytes() == TEXT.replace("$", "€").encode(encoding)


def test_new_keys_land_in_their_own_sections_and_a_blank_restores_the_default(plant):
    plant.write("wearline.toml", TEXT.encode())
    edits = [
        SettingEdit("timezone", "Europe/Berlin", ""),
        SettingEdit("pm.default_cost_ratio", "7,5", ""),
        SettingEdit("report.title", 'A "title"\\', ""),
        SettingEdit("report.currency", "", "$"),
    ]
    edit_settings(plant.project, edits)
    settings = plant.project.load_settings()
    assert (settings.timezone, settings.pm.default_cost_ratio) == ("Europe/Berlin", 7.5)
    assert (settings.report.title, settings.report.currency) == ('A "title"\\', "")


def test_bad_and_clashing_values_are_refused_each_with_its_own_message(plant):
    path = plant.write("wearline.toml", TEXT.encode())
    edits = [
        SettingEdit("timezone", "Europe/Berlinn", ""),
        SettingEdit("report.title", "Fine", ""),
        SettingEdit("report.currency", "€", "£"),
    ]
    with pytest.raises(EditRefusedError) as caught:
        edit_settings(plant.project, edits)
    zone, clash = caught.value.faults
    assert (zone.column, clash.column, clash.present) == ("timezone", "report.currency", "$")
    assert 'such as "Europe/Berlin"' in zone.message
    assert path.read_bytes() == TEXT.encode()
