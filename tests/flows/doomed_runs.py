"""Runs that die at a chosen point. Each is the target of a process of its own."""

import errno
import gc
import os
import sys

import psutil

from wearline.flows import inbox
from wearline.flows.run_context import RunRequest
from wearline.flows.running import run_pipeline
from wearline.schemas.errors import WearlineError


def _die():
    psutil.Process().kill()  # No handler, `finally` or flush gets a turn.


def _run(root, as_of, execute):
    inbox.SETTLE_SECONDS = 0.0
    gc.freeze()  # Or each collection would walk, and copy, all that was imported.
    run_pipeline(RunRequest(root, as_of=as_of), execute)


def killed_after_next_write(root, as_of, earlier_steps):
    """Dies after the first further step that writes something that lasts, and leaves its name.

    A kill after any other step would leave the disk as the kill before it did, but for the cache.
    """

    def lasting_files():
        paths = (path for path in root.rglob("*") if "work" not in path.relative_to(root).parts)
        files = (path for path in paths if path.is_file() and not path.name.startswith("cache."))
        return {path: inbox.file_stamp(path) for path in files}

    def execute(step, context):
        before = lasting_files()
        step(context)
        if step.name not in earlier_steps and lasting_files() != before:
            (root / "killed-in").write_text(step.name)
            _die()

    _run(root, as_of, execute)


def killed_after_call(root, as_of, step_name, function_name):
    """Dies inside a step, as a function of that name first returns."""

    def on_event(frame, event, _):
        if event == "return" and frame.f_code.co_qualname == function_name:
            _die()

    def execute(step, build):
        sys.setprofile(on_event if step.name == step_name else None)
        step(build)

    _run(root, as_of, execute)


def killed_before_rename(root, as_of, target):
    """Dies just before the file `target` of the project would be replaced."""

    def on_event(event, arguments):
        if event == "os.rename" and os.fspath(arguments[1]) == os.fspath(root / target):
            _die()

    sys.addaudithook(on_event)
    _run(root, as_of, lambda step, build: step(build))


def out_of_space(root, as_of, name):
    """From the named step on, the system refuses to let any file grow past a kilobyte."""
    import resource

    def execute(step, build):
        if step.name == name:
            resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))
        step(build)

    try:
        _run(root, as_of, execute)
    except WearlineError as error:
        os._exit(errno.EFBIG if "free space" in str(error) else 1)
