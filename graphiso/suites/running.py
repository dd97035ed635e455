"""Runs pairs in a worker process, so that one that hangs or crashes costs only itself."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from graphiso._base import choice, is_iterable, nonnegative, processes
from graphiso.errors import GraphisoError, InputError, TimedOutError
from graphiso.isomorphism import Method
from graphiso.suites.judging import Outcome, judge
from graphiso.suites.pair import Pair

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_GRACE_SECONDS = 3.0  # for the worker's own time limit to take effect before it is killed
_LONGEST_WAIT_SECONDS = 1e6  # the system's poll overflows on much more


def run(pairs: Iterable[Pair], methods: Iterable[str] = ("auto",), *, timeout: float = 60.0) -> Iterator[Outcome]:
    """Decide pairs, and verify each certificate. A pair that hangs or crashes costs only itself.

    Parameters
    ----------
    pairs : iterable of Pair
    methods : str or iterable of str
        As for `check`. Molecules and subgraph pairs are always searched, and point sets registered.
    timeout : float
        In seconds, for one pair.

    Yields
    ------
    Outcome
        Of each pair under each method, as it comes.

    Raises
    ------
    InputError
        For an unknown method or a bad timeout. A pair that cannot be read gives the result "error".

    Examples
    --------
    >>> from graphiso import suites
    >>> {outcome.result for outcome in suites.run(suites.pairs("paper"), "search")}
    {'right'}
    """
    if isinstance(methods, str):
        methods = [methods]
    names = [choice(Method, method, "method").value for method in methods]
    limit = nonnegative(timeout, "the timeout")
    if not is_iterable(pairs):
        raise InputError(f"run takes many pairs, such as those of suites.pairs(name), not {pairs!r}")
    worker = None
    try:
        for pair in pairs:
            if not isinstance(pair, Pair):
                raise InputError(f"run takes pairs, such as those of suites.pairs(name), and {pair!r} is none")
            for method in names:
                if worker is None or not worker.process.is_alive():
                    worker = _Worker()
                yield worker.judge(pair, method, limit)
    finally:
        if worker is not None:
            worker.stop()


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = processes.context().Pipe()
        self.process = processes.context().Process(target=_serve, args=(theirs, self.connection), daemon=True)
        self.process.start()
        theirs.close()

    def judge(self, pair: Pair, method: str, timeout: float) -> Outcome:
        start = time.monotonic()
        try:
            self.connection.send((pair, method, timeout))
            if self.connection.poll(min(timeout + _GRACE_SECONDS, _LONGEST_WAIT_SECONDS)):
                return self.connection.recv()
            outcome = Outcome(pair.name, method, "undecided", "it hung, and was stopped", time.monotonic() - start)
        except (EOFError, OSError):
            outcome = Outcome(pair.name, method, "error", "its process died", time.monotonic() - start)
        self.stop()
        return outcome

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(connection: Connection, parents_end: Connection) -> None:
    processes.leave_ctrl_c_to_the_parent()
    parents_end.close()  # so that the parent's death reads as the end of the pipe
    while True:
        try:
            pair, method, timeout = connection.recv()
        except EOFError:
            return
        start = time.monotonic()
        try:
            outcome = judge(pair, method, timeout)
        except TimedOutError as error:
            outcome = Outcome(pair.name, method, "undecided", str(error), time.monotonic() - start)
        except Exception as error:
            detail = str(error) if isinstance(error, GraphisoError) else f"{type(error).__name__}: {error}"
            outcome = Outcome(pair.name, method, "error", detail, time.monotonic() - start)
        connection.send(outcome)
