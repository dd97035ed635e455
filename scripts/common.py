"""What the benchmarks share: relabelling, timing under a limit, and Markdown tables."""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    made.add_argument("--data", type=Path, help="the folder of public test data (see docs/data.md)")
    return made


def timed(call: Callable[[], Any], repeats: int = 1, enough: float = 0.05) -> tuple[float, Any]:
    """The best time of up to `repeats` calls, stopping once `enough` seconds are spent, and the result."""
    times: list[float] = []
    while not times or (len(times) < repeats and sum(times) < enough):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_child(call: Callable[[], Any], limit: float) -> Any:
    """The result of `call` in a forked process, or None if it takes longer than `limit` seconds."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(call()))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        child.kill()
        child.join()


def geometric_mean(values: Iterable[float]) -> float:
    return statistics.geometric_mean(values)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_row(*cells: Any) -> None:
    print("| " + " | ".join(map(figure, cells)) + " |", flush=True)


def figure(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
