"""Calls give the same results in a process of their own as in place."""

import os

import pytest

from wearline.flows import library_worker


@pytest.fixture
def apart(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    with library_worker.apart():
        yield


def test_a_call_is_made_in_place_unless_a_process_is_asked_for():
    assert library_worker.submit(os.getpid).result() == os.getpid()
    with pytest.raises(ValueError, match="pump"):
        library_worker.submit(int, "pump").result()


def test_the_process_gives_results_and_errors_whatever_a_library_prints(apart):
    assert library_worker.submit(os.getpid).result() != os.getpid()
    assert library_worker.submit(os.write, 1, b"noise").result() == 5
    with pytest.raises(ValueError, match="pump"):
        library_worker.submit(int, "pump").result()
    assert library_worker.submit(divmod, 7, 2).result() == (3, 1)


def test_a_call_is_still_answered_when_the_process_has_died(apart):
    os.kill(library_worker.submit(os.getpid).result(), 9)
    assert library_worker.submit(divmod, 7, 2).result() == (3, 1)


@pytest.mark.parametrize("count", [0, 1, 2, 500])
def test_shared_parts_come_back_in_order(count):
    with library_worker.apart():
        library_worker.submit(os.getpid).result()
        assert library_worker.share(str, range(count)) == [str(part) for part in range(count)]
