"""How worker processes are started."""

import multiprocessing
import os
import signal
import sys
from typing import Any

FORKS = sys.platform == "linux"
"""Elsewhere a worker imports the main script anew, which a caller has to be ready for."""


def context() -> Any:
    return multiprocessing.get_context("fork" if FORKS else "spawn")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
