"""Printing. Users' text is never read as markup or as control codes."""

from __future__ import annotations

import json
import math
import os
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from graphiso._base import Progress, printable
from graphiso.cli.status import Exit

_COLOURS = {Exit.YES: "1;32", Exit.NO: "1;31", Exit.UNDECIDED: "1;33"}
_QUIET_SECONDS = 0.7  # before a bar appears on a terminal
_BAR_SECONDS = 0.1  # between its updates
_LOG_SECONDS = 5.0  # between lines of progress in a log
_LABEL_WIDTH = 11  # a space follows, also where a label is longer
_MARGINS = 15  # columns: the indent, the label and one to spare
_NARROWEST_LISTING = 40
_WIDEST_REPORT = 100  # columns; longer lines are hard to read


class OutputError(Exception):
    """The answer could not be printed, as on a full disk."""


def say(*lines: str, stream: TextIO | None = None) -> bool:
    """Returns False when it finds that the reader has left."""
    stream = stream or sys.stdout
    text = "".join(f"{line}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python would try again as it exits
        # Where the reader has seen enough, or only a remark is lost, the exit status still holds the answer.
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise OutputError(f"cannot write to standard output: {error.strerror}") from None
        return False
    return True


def say_json(data: dict[str, Any]) -> None:
    try:
        say(json.dumps(data, allow_nan=False))
    except ValueError:
        say(json.dumps(_finite(data)))


def headline(text: str, status: Exit) -> None:
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    say(f"\x1b[{_COLOURS[status]}m{printable(text)}\x1b[0m" if coloured else printable(text))


def facts(rows: Iterable[tuple[str, str]]) -> None:
    """Labelled lines under a headline. A label that repeats is shown once."""
    previous = None
    for label, text in rows:
        say(f"  {label if label != previous else '':<{_LABEL_WIDTH}} {printable(text)}")
        previous = label


def first_rows(label: str, lines: Sequence[str], limit: int, verbose: bool) -> Iterator[tuple[str, str]]:
    """Rows for `facts` with up to `limit` of the lines, and the number of the others."""
    shown = lines if verbose else lines[:limit]
    yield from ((label, line) for line in shown)
    if len(shown) < len(lines):
        yield label, f"and {len(lines) - len(shown):,} more (--verbose shows all)"


def listing(
    label: str, items: Sequence[str], total: int, rest: str, lines: int = 3, joiner: str = ", "
) -> Iterator[tuple[str, str]]:
    """Rows for `facts` that show the first of `total` items, and say how to see the `rest`."""
    columns = min(shutil.get_terminal_size().columns, _WIDEST_REPORT)
    width = max(_NARROWEST_LISTING, columns - _MARGINS)
    rows = [""]
    shown = 0
    for item in items:
        if rows[-1] and len(rows[-1]) + len(item) + 2 > width:
            if len(rows) == lines:
                break
            rows.append("")
        rows[-1] += item + joiner
        shown += 1
    if shown < total:
        rows.append(f"and {total - shown:,} more ({rest})")
    rows[-1] = rows[-1].removesuffix(joiner) or "none"
    return ((label, row.rstrip()) for row in rows)


def table(titles: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, header_style="bold", padding=(0, 1, 0, 2), pad_edge=True)
    for title in titles:
        grid.add_column(Text(title), overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200)
    with console.capture() as captured:
        console.print(grid)
    say(*(line.rstrip() for line in captured.get().splitlines()))


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    if seconds >= 1e-3:
        return f"{seconds * 1e3:.0f} ms"
    return "under 1 ms"


def warn(message: str) -> None:
    say(f"warning: {printable(message)}", stream=sys.stderr)


def report_error(message: str, status: Exit, as_json: bool) -> Exit:
    say(f"error: {printable(message)}", stream=sys.stderr)
    if as_json:
        with suppress(OutputError):  # the line above has the first cause
            say_json({"error": message})
    return status


@contextmanager
def progress_display() -> Iterator[Progress]:
    """Silent for a short run. After that, a live bar on a terminal, and a line now and then in a log."""
    start = time.monotonic()
    live = sys.stderr.isatty()
    due = start + (_QUIET_SECONDS if live else _LOG_SECONDS / 2)
    bar: Any = None

    def update(step: str, detail: str) -> None:
        nonlocal due, bar
        now = time.monotonic()
        if now < due:
            return
        due = now + (_BAR_SECONDS if live else _LOG_SECONDS)
        text = printable(f"{step}: {detail}" if detail else step)
        if not live:
            say(f"[{now - start:.0f} s] {text}", stream=sys.stderr)
            return
        bar = bar or _start_bar()
        bar.update(bar.task_ids[0], description=f"{now - start:.0f} s  {text}")

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()


def _start_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = BarColumn(bar_width=16), TextColumn("{task.description}", markup=False)
    bar = Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=None)
    bar.start()
    return bar


def _finite(data: Any) -> Any:
    """JSON has no infinity, so null stands for it."""
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
