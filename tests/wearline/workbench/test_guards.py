"""Each request here goes to a real server that the test has started on this machine."""

import re
import signal
import subprocess
import sys

import httpx
import psutil
import pytest

from wearline.flows.editing.uploads import waiting_uploads
from wearline.schemas.errors import UsageError
from wearline.workbench.guards import MOST_FORM_BYTES
from wearline.workbench.server import serving

LOG = b"asset_id,started_at\nP1,2024-01-01\n"
TITLE = {"report.title": "Hall 2", "was:report.title": ""}


def test_the_command_prints_an_address_on_loopback_and_stops_cleanly(tmp_path):
    command = [sys.executable, "-P", "-m", "wearline", "open", "--no-browser"]
    with psutil.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = next(found[0] for line in process.stdout if (found := re.search("http.*", line)))
            assert "Drop one or more files" in httpx.get(url, trust_env=False, timeout=120).text
            listening = [c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"]
            assert listening == ["127.0.0.1"]
        finally:
            process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0
    assert list(tmp_path.iterdir()) == []


def test_a_port_in_use_is_explained(plant, address):
    with pytest.raises(UsageError, match="Leave out --port"), serving(plant.project, address.port):
        pass


def test_nothing_answers_without_the_token(client, address):
    bare = f"http://127.0.0.1:{address.port}"
    assert client.get("").status_code == client.get("static/page.css").status_code == 200
    for path in ("/", "/files", "/static/page.css", f"/{address.token[:-1]}/", "/é/", "//"):
        refused = client.get(bare + path)
        assert refused.status_code == 403
        assert address.token not in refused.text
    assert client.get(f"{bare}/{address.token}", follow_redirects=True).url == address.url


def test_another_host_name_is_refused(client, address):
    hosts = [f"localhost:{address.port}", f"plant.example:{address.port}", "127.0.0.1", ""]
    assert [client.get("", headers={"Host": h}).status_code for h in hosts] == [200, 403, 403, 403]


def test_another_page_can_change_nothing(plant, client, address):
    for headers in (
        {"Origin": "https://plant.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1"},
        {"Sec-Fetch-Site": "cross-site"},
    ):
        assert client.post("settings", data=TITLE, headers=headers).status_code == 403
    assert not plant.project.settings_file.exists()
    own = {"Origin": f"http://127.0.0.1:{address.port}", "Sec-Fetch-Site": "same-origin"}
    assert client.post("settings", data=TITLE, headers=own).status_code == 303
    assert plant.project.load_settings().report.title == "Hall 2"


def test_pages_may_load_nothing_from_elsewhere_and_are_not_framed(client):
    for page in ("", "no-such-page"):
        policy = client.get(page).headers["content-security-policy"]
        assert "default-src 'none'; script-src 'self';" in policy
        assert "frame-ancestors 'none'" in policy


def test_an_upload_is_held_to_the_inboxs_limit_whether_or_not_it_states_its_size(plant, client):
    plant.write("wearline.toml", "[intake]\nmax_file_gb = 0.0001")
    large = client.build_request("POST", "upload", files={"files": ("a.csv", LOG * 6000)})
    content, kind = large.read(), {"Content-Type": large.headers["Content-Type"]}
    for body in (content, iter([content[:99_000], content[99_000:]])):
        refused = client.post("upload", content=body, headers=kind)
        assert refused.status_code == 413
        assert "raise max_file_gb" in refused.text
    assert waiting_uploads(plant.project) == []
    assert client.post("upload", files={"files": ("a.csv", LOG * 2000)}).status_code == 303
    assert client.post("settings", data={"x": "x" * MOST_FORM_BYTES}).status_code == 413


def test_a_files_name_is_only_a_name(plant, client):
    names = ["../../up.csv", "C:\\Users\\me\\win.csv", "<b>März & co.csv", "nul.csv"]
    client.post("upload", files=[("files", (name, LOG)) for name in names])
    held = waiting_uploads(plant.project)
    assert {path.name for path in held} == {"up.csv", "win.csv", "_b_März & co.csv", "_nul.csv"}
    assert set(plant.root.rglob("*.csv")) == set(held)
    assert "März &amp; co.csv" in client.get("files").text
    for name in ("~$open.xlsx", "..", "x" * 300):
        assert client.post("upload", files={"files": (name, LOG)}).status_code == 422


def test_only_the_projects_own_files_are_served(plant, client):
    plant.write("wearline.toml", "# private")
    for page in (
        "download?name=../../wearline.toml",
        "reading?folder=inbox&file=../wearline.toml",
        "static/..%2Fserver.py",
    ):
        assert client.get(page).status_code == 404


def test_a_form_can_name_only_a_registers_own_columns(plant, client):
    for name in ('cell:["../x",{},"a"]', 'cell:["assets",{"asset_id":"1"},"nothing"]', "cell:7"):
        assert client.post("hours", data={name: "1", f"was:{name}": ""}).status_code == 400
    assert not plant.project.registers.exists()
