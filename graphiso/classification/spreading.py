"""Runs batches on every core, or on a cluster, with a bounded number under way."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, TypeVar

from graphiso._base import processes
from graphiso.errors import InputError, MissingExtraError

_T = TypeVar("_T")
_R = TypeVar("_R")
_REMOTE_WINDOW = 256  # batches under way on a cluster, whose size is not known
_BATCHES_PER_PROCESS = 4  # under way, so that no process waits for the reader
_CONNECT_SECONDS = 10


def spread(
    work: Callable[[_T], _R], batches: Iterable[_T], workers: int | None, executor: Any
) -> Generator[_R, None, None]:
    """The results in order. Processes are started only for more than one batch."""
    rest = iter(batches)
    first = list(islice(rest, 2))
    count = workers or (processes.core_count() if processes.FORKS else 1)
    if executor is not None:
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)  # Dask would otherwise hash each batch to name its task
        yield from _in_order(executor, work, chain(first, rest), _REMOTE_WINDOW)
    elif count == 1 or len(first) < 2:
        yield from map(work, chain(first, rest))
    else:
        pool = ProcessPoolExecutor(count, processes.context(), processes.leave_ctrl_c_to_the_parent)
        try:
            yield from _in_order(pool, work, chain(first, rest), _BATCHES_PER_PROCESS * count)
        except BaseException:
            for process in list(pool._processes.values()):  # shutting down would wait for the work at hand
                process.kill()
            raise
        finally:
            pool.shutdown()


def _in_order(executor: Any, work: Callable[[_T], _R], batches: Iterable[_T], window: int) -> Iterator[_R]:
    pending: deque[Any] = deque()
    for batch in batches:
        pending.append(executor.submit(work, batch))
        if len(pending) == window:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def cluster(executor: Any) -> Iterator[Any]:
    """The executor, or a Dask client if it is an address. Dask itself redoes what a lost worker was doing."""
    if not isinstance(executor, str):
        yield executor
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingExtraError("a scheduler", "distributed", "dask") from None
    try:
        client = Client(executor, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {executor}: {error}") from None
    with client:
        yield client
