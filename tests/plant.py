"""A project folder for tests to write files in, run and query."""

from datetime import UTC, datetime
from textwrap import dedent

import duckdb

from wearline.flows import history
from wearline.flows.pipeline import STEPS
from wearline.flows.project import Project
from wearline.flows.run_context import RunRequest, open_run
from wearline.flows.running import run_pipeline


class Plant:
    def __init__(self, root):
        self.root = root
        self.project = Project(root)
        self.project.inbox.mkdir(parents=True, exist_ok=True)
        self.context = None
        self._opened = None

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = dedent(content).lstrip("\n").encode()
        path.write_bytes(content)
        return path

    def run(self, as_of=None, until=None, files=(), scheduled=False):
        """With `until`, stop after that step and keep its tables open for `query`."""
        self.close()
        if isinstance(as_of, str):
            as_of = datetime.fromisoformat(as_of)
        if as_of and not as_of.tzinfo:
            as_of = as_of.replace(tzinfo=UTC)
        request = RunRequest(self.root, tuple(files), as_of, scheduled)
        if until is None:
            result = run_pipeline(request)
            # In a test, an extra that fails is a failure.
            assert [note.message for note in result.notes if note.topic == "left out"] == []
            return result
        self.project.private.mkdir(exist_ok=True)
        self._opened = open_run(request, self.project.load_settings(), datetime.now(UTC))
        self.context = self._opened.__enter__()
        history.begin_run(self.context)
        for step in STEPS[: [step.name for step in STEPS].index(until) + 1]:
            step(self.context)
        self.context.finish_checks()
        return self.context

    def query(self, sql, params=None):
        if self.context:
            return self.context.frame(sql, params)
        with duckdb.connect(self.project.warehouse, read_only=True) as connection:
            connection.execute("set timezone = 'UTC'")
            return connection.execute(sql, params).df()

    def close(self):
        if self._opened:
            self._opened.__exit__(None, None, None)
        self.context = self._opened = None
