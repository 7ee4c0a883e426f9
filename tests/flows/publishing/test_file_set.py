"""A set of files is all old or all new, wherever its replacement is cut short."""

import errno
import os
import shutil
from itertools import count

import pytest

from wearline.flows.project import Project
from wearline.flows.publishing import file_set
from wearline.flows.publishing.file_set import replace_together, settle

OLD = {"warehouse": "old", "reports/page": "old", "reports/gone": "old"}
NEW = {"warehouse": "new", "reports/page": "new", "reports/added": "new"}
NAMES = sorted(OLD | NEW)
CHANGES = ("replace", "rename", "link", "symlink", "unlink", "mkdir", "rmdir", "fsync")


@pytest.fixture(params=["with links", "without links"])
def has_links(request, monkeypatch):
    if request.param == "without links":
        monkeypatch.setattr(file_set, "_lead_through_current", lambda *_: False)
    return request.param == "with links" and os.name != "nt"


def prepared(root):
    project = Project(root)
    for folder in (project.work, project.reports):
        folder.mkdir(parents=True)
    for name, text in OLD.items():
        (root / name).write_text(text)
    drafts = {root / name: project.work / str(n) for n, name in enumerate(NEW)}
    for draft in drafts.values():
        draft.write_text("new")
    return project, drafts | {root / "reports/gone": None}


def seen(root):
    return {name: (root / name).read_text() for name in NAMES if (root / name).exists()}


def assert_tidy(root):
    assert not [path for path in root.rglob("*") if path.is_symlink()]
    assert not [path for path in root.rglob(".*") if path.name != ".wearline"]


def before_each_change(patch, action):
    """Calls `action` before each call that changes the disk, but not for its own calls."""
    busy = []

    def wrapped(function):
        def call(*arguments, **options):
            if not busy:
                busy.append(True)
                try:
                    action()
                finally:
                    busy.clear()
            return function(*arguments, **options)

        return call

    for name in CHANGES:
        patch.setattr(os, name, wrapped(getattr(os, name)))


def test_a_kill_at_any_moment_leaves_one_set(tmp_path, monkeypatch, has_links):
    project, drafts = prepared(tmp_path / "project")
    moments = []

    def keep_what_a_kill_would_leave():
        moments.append(shutil.copytree(project.root, tmp_path / str(len(moments)), symlinks=True))

    with monkeypatch.context() as patch:
        before_each_change(patch, keep_what_a_kill_would_leave)
        replace_together(project, drafts)

    assert seen(project.root) == NEW
    outcomes = []
    for root in moments:
        at_the_kill = seen(root)
        settle(Project(root))
        outcomes.append(seen(root))
        assert at_the_kill == outcomes[-1] or not has_links
        assert not [path for path in root.rglob("*") if path.is_symlink() and path.name in NAMES]
    old = outcomes.count(OLD)
    assert outcomes == [OLD] * old + [NEW] * (len(moments) - old)
    assert 5 < old < len(moments) - 5


def test_an_error_means_that_nothing_moved_and_no_error_that_all_did(
    tmp_path, monkeypatch, has_links
):
    for failing in count():
        project, drafts = prepared(tmp_path / str(failing))
        calls = count()

        def fail_once(calls=calls, failing=failing):
            if next(calls) == failing:
                raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch:
            before_each_change(patch, fail_once)
            try:
                replace_together(project, drafts)
                expected = NEW
            except OSError:
                expected = OLD
        assert seen(project.root) == expected, failing
        settle(project)
        assert seen(project.root) == expected, failing
        assert_tidy(project.root)
        if next(calls) <= failing:
            break
    assert failing > 15
