"""A solve in a child process, so that a time limit can end whatever native code it is in."""

from __future__ import annotations

import importlib
import os
import signal
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeAlias

from graphiso._base import Monitor
from graphiso.errors import SolverError, TimedOutError
from graphiso.procrustes.methods.solution import Solution, Status

Work: TypeAlias = Callable[[Monitor, Callable[[Solution], None]], Solution]
"""Takes its monitor, and a function to which it hands the best solution so far."""

_HEAVY = ("scipy.linalg", "scipy.optimize", "cvxpy")
_TICK = 0.05  # seconds between progress reports

_wanted: set[str] = set()  # heavy modules that a child has loaded. The next one inherits them, and saves a second


def isolated(work: Work, monitor: Monitor, fallback: Solution) -> Solution:
    """What `work` returns, or on a timeout the last solution that it handed over, or else `fallback`."""
    for name in sorted(_wanted):
        importlib.import_module(name)
    receiver, sender = Pipe(duplex=False)
    # Python warns of other threads, but the child uses nothing of theirs.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        receiver.close()
        _serve(work, monitor, sender)
    sender.close()
    latest = fallback
    try:
        while True:
            detail = ""
            if receiver.poll(min(_TICK, monitor.remaining)):
                kind, content, loaded = receiver.recv()
                _wanted.update(loaded)
                if kind == "error":
                    raise content
                if kind == "done":
                    return replace(content, seconds=monitor.elapsed)
                if kind == "best":
                    latest = content
                else:
                    monitor.step, detail = content
            monitor.poll(detail)
    except TimedOutError:
        return replace(latest, status=Status.TIMED_OUT, seconds=monitor.elapsed)
    except EOFError:
        raise SolverError("the solver's process was ended from outside, perhaps for lack of memory") from None
    finally:
        receiver.close()
        with suppress(ProcessLookupError, ChildProcessError):  # a program that ignores SIGCHLD has reaped it
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _serve(work: Work, parent: Monitor, sender: Connection) -> NoReturn:
    reported = 0.0

    def send(kind: str, content: Any) -> None:
        sender.send((kind, content, [name for name in _HEAVY if name in sys.modules]))

    def report(step: str, detail: str) -> None:
        nonlocal reported
        if not detail or time.monotonic() - reported >= _TICK:
            reported = time.monotonic()
            send("progress", (step, detail))

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        send("done", work(Monitor(parent.remaining, report), lambda solution: send("best", solution)))
    except BaseException as error:
        send("error", error)
    finally:
        os._exit(0)
