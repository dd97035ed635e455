"""Workers that die, and a parent that does."""

import itertools
import os
import select
import signal
import subprocess
import sys
import time
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from graphiso import TimedOutError
from graphiso._base import Monitor
from graphiso.classification.spreading import spread

PARENT = """
import os, time
from graphiso.classification.spreading import spread
def work(batch):
    os.write(1, b"busy\\n")
    time.sleep(60)
list(spread(work, range(4), 2, None))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_their_parent(name):
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == [b"busy\n"] * 2
        parent.send_signal(getattr(signal, name))
        assert select.select([parent.stdout], [], [], 30)[0]  # the pipe closes with the last worker
        assert os.read(parent.stdout.fileno(), 1) == b""


def test_the_time_limit_holds_while_a_batch_is_awaited():
    with pytest.raises(TimedOutError):
        list(spread(time.sleep, [60, 60], 2, None, Monitor(0.2)))


class LosingClient:
    """Loses the first tries at each batch."""

    get_executor = None

    def __init__(self, error, losses):
        self.error = error
        self.losses = losses
        self.submitted = []

    def submit(self, work, batch, pure):
        future = Future()
        if self.submitted.count(batch) < self.losses:
            future.set_exception(self.error)
        else:
            future.set_result(work(batch))
        self.submitted.append(batch)
        return future


def test_a_lost_batch_is_done_again_but_not_for_ever():
    distributed = pytest.importorskip("distributed")
    error = distributed.KilledWorker("task", None, 3)
    assert list(spread(abs, [-1, -2, -3], None, LosingClient(error, 2))) == [1, 2, 3]
    with pytest.raises(distributed.KilledWorker):
        list(spread(abs, [-1], None, LosingClient(error, 100)))


class StrandingClient:
    """Each result is finished, but the first fetches of it get no answer, as from a dead worker."""

    get_executor = None

    def __init__(self, silences):
        self.silences = silences

    def submit(self, work, batch, pure):
        fetches = itertools.count()

        def result(timeout):
            if next(fetches) < self.silences:
                raise TimeoutError
            return work(batch)

        return SimpleNamespace(status="finished", done=lambda: True, result=result)


def test_a_result_on_a_dead_worker_is_fetched_again_while_the_monitor_allows():
    pytest.importorskip("distributed")
    assert list(spread(abs, [-1, -2], None, StrandingClient(3))) == [1, 2]
    polls = itertools.count()

    def run_out(step, detail):
        if next(polls) == 5:
            raise TimedOutError("the time limit ran out")

    with pytest.raises(TimedOutError):
        list(spread(abs, [-1], None, StrandingClient(10), Monitor(progress=run_out)))
