"""Headless Chromium, for the tests that need a real browser."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

_QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings"]


@contextmanager
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        path = shutil.which("chromium") or playwright.chromium.executable_path
        if not Path(path).exists():
            pytest.skip("no Chromium: put `chromium` on PATH, or run `playwright install chromium`")
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield browser
        browser.close()
