"""Runs batches on every core, or on a cluster, with a bounded number under way."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice
from typing import Any, Generic, TypeVar

from graphiso._base import Monitor, processes
from graphiso.errors import InputError, MissingExtraError

_T = TypeVar("_T")
_R = TypeVar("_R")
_REMOTE_WINDOW = 256  # batches under way on a cluster, whose size is not known
_BATCHES_PER_PROCESS = 4  # under way, so that no process waits for the reader
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1  # between looks at the time limit while a batch is awaited
_FETCH_SECONDS = 2.0  # for the first try at fetching a result; it doubles, so that a slow link still gets through
_ATTEMPTS = 4  # at a batch that a cluster loses; one that is lost each time is itself what kills the workers


def spread(
    work: Callable[[_T], _R],
    batches: Iterable[_T],
    workers: int | None,
    executor: Any,
    monitor: Monitor | None = None,
    work_here: Callable[[_T], _R] | None = None,
) -> Generator[_R, None, None]:
    """The results in order. Processes are started only for more than one batch.

    `work_here` takes the place of `work` where that would run in this thread, and so has to watch the time itself.
    """
    monitor = monitor or Monitor()
    rest = iter(batches)
    first = list(islice(rest, 2))
    count = workers or (processes.core_count() if processes.FORKS else 1)
    if executor is not None:
        yield from _Dispatch(executor, work, monitor).in_order(chain(first, rest), _REMOTE_WINDOW)
    elif count == 1 or len(first) < 2:
        yield from map(work_here or work, chain(first, rest))
    else:
        pool = ProcessPoolExecutor(count, processes.context(), _start_worker)
        try:
            yield from _Dispatch(pool, work, monitor).in_order(chain(first, rest), _BATCHES_PER_PROCESS * count)
        except BaseException:
            for process in list(pool._processes.values()):  # shutting down would wait for the work at hand
                process.kill()
            raise
        finally:
            pool.shutdown()


def _start_worker() -> None:
    processes.leave_ctrl_c_to_the_parent()
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    """A parent that a signal ends has no chance to end its workers, so each watches for that."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _submit_to_dask(client: Any, work: Callable[[_T], _R], batch: _T) -> Any:
    """As one blob. Dask would send each array in it as a frame of its own, which costs far more than a small graph."""
    # Dask brings this, and unlike pickle it carries classes that a user's script defines.
    import cloudpickle  # type: ignore[import-untyped]

    # Unless a task is impure, Dask hashes its batch to name it.
    return client.submit(partial(_unpack_for, work), cloudpickle.dumps(batch), pure=False)


def _unpack_for(work: Callable[[_T], _R], blob: bytes) -> _R:
    return work(pickle.loads(blob))


class _Dispatch(Generic[_T, _R]):
    """Keeps each batch until its result is here, so that it can be sent again if a cluster loses it."""

    def __init__(self, executor: Any, work: Callable[[_T], _R], monitor: Monitor) -> None:
        self.monitor = monitor
        self.submit: Callable[[_T], Any] = partial(executor.submit, work)
        self.losses: tuple[type[BaseException], ...] = ()
        # A Dask client's own futures wait while a lost result is made again. Those of its `get_executor` do not.
        self.is_dask = hasattr(executor, "get_executor")
        if self.is_dask:
            from distributed import KilledWorker

            self.submit = partial(_submit_to_dask, executor, work)
            self.losses = (KilledWorker, CancelledError)

    def in_order(self, batches: Iterable[_T], window: int) -> Iterator[_R]:
        pending: deque[tuple[_T, Any]] = deque()
        try:
            for batch in batches:
                self.monitor.poll()
                pending.append((batch, self.submit(batch)))
                if len(pending) == window:
                    yield self._result(*pending.popleft())
            while pending:
                yield self._result(*pending.popleft())
        finally:
            if not self.is_dask:  # Dask drops a task with its future
                for _, future in pending:
                    future.cancel()

    def _result(self, batch: _T, future: Any) -> _R:
        for _ in range(_ATTEMPTS - 1):
            with suppress(*self.losses):
                return self._awaited(future)
            future = self.submit(batch)
        return self._awaited(future)

    def _awaited(self, future: Any) -> _R:
        while not future.done():
            with suppress(TimeoutError):
                future.exception(_POLL_SECONDS)
            if not future.done():
                self.monitor.poll()
        result: _R = self._fetched(future) if self.is_dask else future.result()
        return result

    def _fetched(self, future: Any) -> Any:
        """A finished result is still on its worker. If that has died, Dask waits for it long, so we ask anew."""
        patience = _FETCH_SECONDS
        while True:
            try:
                return future.result(max(_POLL_SECONDS, min(patience, self.monitor.remaining)))
            except TimeoutError:
                if future.status == "error":  # the work itself raised it
                    raise
            self.monitor.poll()
            patience *= 2


@contextmanager
def cluster(executor: Any) -> Iterator[Any]:
    """The executor, or a Dask client if it is an address."""
    if not isinstance(executor, str):
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"the executor must have a method submit, or be a scheduler's address, not {executor!r}")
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
