"""What the tests of unattended operation share."""

import json
import socket
import threading
import time
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import duckdb
import psutil

from wearline.flows.run_result import RunResult

# Marts that tell of the runs themselves, and so differ between projects with the same logs.
_ABOUT_RUNS = {"runs", "run_inputs", "changes", "life_model_history", "pm_policy_history"}
_RUN_COLUMNS = {"run_id", "delivered_at", "loaded_at"}
# Spares each new process the import of the two fitting libraries.
WITHOUT_EXTRAS = "[life]\nchecked_groups = 0\nplotted_groups = 0\nregressions = 0"
QUIET_RUN = RunResult(
    1, datetime(2024, 5, 1, tzinfo=UTC), ["6 events."], [], [], [], [], [], [], "", ""
)


def small_log(asset, events=6):
    """A synthetic log of one pump in 2024."""
    lines = ["event_id,asset_id,component,started_at,ended_at,description"]
    started = datetime(2024, 1, 1)
    for number in range(events):
        started += timedelta(hours=600 + 97 * (number * number % 7) + sum(asset.encode()))
        ended = started + timedelta(hours=2 + number)
        lines.append(f"{asset}-{number},{asset},seal,{started},{ended},leak; replaced seal")
    return "\n".join(lines) + "\n"


def current_versions(plant, columns):
    """Takes in the logs, and spares the later steps."""
    context = plant.run(until="take_in_logs")
    context.connection.execute("create table computed.params as select now() as as_of")
    return plant.query(f"select {columns} from int_versions_current")


def results_of(plant):
    """Every row of every mart that depends only on the inputs."""
    results = {}
    with duckdb.connect(plant.project.warehouse, read_only=True) as connection:
        tables = connection.execute("""
            select table_name, list(column_name order by column_index) from duckdb_columns()
            where schema_name = 'main' and not internal group by all
        """).fetchall()
        for table, columns in tables:
            if table not in _ABOUT_RUNS:
                kept = ", ".join(f'"{c}"::varchar' for c in columns if c not in _RUN_COLUMNS)
                query = f"select {kept} from {table} order by all"
                results[table] = connection.execute(query).fetchall()
    return results


def wait_for(condition, what, seconds=400):
    """The condition's first true value. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.5)
    return value


def still_running(processes):
    def is_running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if is_running(process)]


def listening_hosts(processes):
    return {
        connection.laddr.ip
        for process in still_running(processes)
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def files_holding(folder, secret):
    return [p for p in folder.rglob("*") if p.is_file() and secret.encode() in p.read_bytes()]


class Receiver:
    """A webhook's far end on loopback. It answers with `statuses` in turn, then with 200."""

    def __init__(self, tls=None):
        self.received = []
        self.statuses = []
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                status = receiver.statuses.pop(0) if receiver.statuses else 200
                if status == 200:
                    receiver.received.append(body)
                self.send_response(status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}/hook/secret-token"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def of(self, event):
        return [body for body in self.received if body["event"] == event]
