"""The time limit and the progress reports of one run."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from graphiso.errors import InputError, TimedOutError

Progress = Callable[[str, str], None]
"""Called now and then with the name of the current step and a few words on how far it is."""

_T = TypeVar("_T")
_POLL_SECONDS = 0.05  # so that Ctrl-C feels immediate


class Monitor:
    """Long loops call `poll`, which reports progress and raises `TimedOutError` past the deadline."""

    def __init__(self, timeout: float | None = None, progress: Progress | None = None) -> None:
        if progress is not None and not callable(progress):
            if progress:  # `verbose and report` gives False
                raise InputError(f"progress must be a function of a step and a detail, not {progress!r}")
            progress = None
        self.timeout = None if timeout is None else _seconds(timeout)
        self.step = ""
        self._start = time.monotonic()
        self._progress = progress

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return math.inf if self.timeout is None else max(0.0, self.timeout - self.elapsed)

    def begin(self, step: str) -> None:
        self.step = step
        self.poll()

    def poll(self, detail: str = "") -> None:
        if self.timeout is not None and self.elapsed >= self.timeout:
            raise TimedOutError("the time limit ran out")
        if self._progress is not None:
            self._progress(self.step, detail)

    def relay(self, step: str, detail: str) -> None:
        """As the `progress` of a call within this run."""
        self.step = step
        self.poll(detail)

    def wait_for(self, call: Callable[[], _T]) -> _T:
        """Run native code that cannot poll. On a timeout or Ctrl-C it is left to end in the background.

        The interpreter waits for it before it shuts down: a thread that returns later would abort the process.
        """
        import atexit
        import threading
        from concurrent.futures import Future

        future: Future[_T] = Future()

        def work() -> None:
            try:
                future.set_result(call())
            except BaseException as error:
                future.set_exception(error)

        worker = threading.Thread(target=work, daemon=True)
        worker.start()
        try:
            while not future.done():
                worker.join(_POLL_SECONDS)
                self.poll()
        finally:
            if not future.done():
                atexit.register(worker.join)
        return future.result()


def _seconds(timeout: float) -> float:
    """Any kind of number becomes a float, since a Decimal cannot be added to the clock's, and a float16 rounds it."""
    try:
        is_negative = timeout < 0
        seconds = float(timeout.item() if hasattr(timeout, "item") else timeout)
    except OverflowError:
        seconds = math.inf
    except (TypeError, ValueError, ArithmeticError):
        raise InputError(f"the timeout must be a number of seconds, not {timeout!r}") from None
    if is_negative or math.isnan(seconds):
        raise InputError(f"the timeout must be zero or more seconds, not {timeout}")
    return seconds


class Stoppable:
    """A search that has an answer to give when it is cut short."""

    stopped: str | None = None
    """Why it was: "timed-out" or "interrupted"."""

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """The time limit and Ctrl-C end the block, and are noted instead of raised."""
        try:
            yield
        except TimedOutError:
            self.stopped = "timed-out"
        except KeyboardInterrupt:
            self.stopped = "interrupted"
