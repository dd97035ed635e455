"""What `find` prints of a search, for graphs and for molecules alike."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any

from graphiso._base import Monitor, big_number, printable
from graphiso.cli import terminal
from graphiso.cli.status import Exit
from graphiso.errors import TimedOutError

STATUS = {"found": Exit.YES, "absent": Exit.NO, "undecided": Exit.UNDECIDED}
_LINES_AT_ONCE = 256  # writing each by itself would take longer than finding it


@dataclass(frozen=True)
class Request:
    """What is wanted beyond the verdict."""

    listing: bool
    counting: bool
    unique: bool
    plot: str | None
    verbose: bool
    as_json: bool
    clock: Monitor

    @property
    def remaining(self) -> float | None:
        return None if self.clock.timeout is None else self.clock.remaining


@dataclass
class Tally:
    """The matches of --all or --count."""

    count: int | None = 0
    """None if the time ran out while they were only counted."""
    complete: bool = True
    mappings: list[dict[str, str]] | None = None
    """Kept only for the JSON."""

    def to_dict(self) -> dict[str, Any]:
        listed = {} if self.mappings is None else {"mappings": self.mappings}
        return {"count": self.count if self.complete else None, "complete": self.complete, **listed}

    def describe(self, meaning: str) -> str:
        if self.count is None:
            return "the time ran out before all were counted"
        count = big_number(self.count)
        return f"{count} ({meaning})" if self.complete else f"at least {count}; the list is incomplete"


def tally_of(
    request: Request,
    verdict: str,
    mappings: Callable[[], Iterable[Mapping[Any, Any]]],
    count: Callable[[], int],
) -> Tally | None:
    """For --all without --json, this prints the mappings as they come."""
    if not request.listing and not request.counting:
        return None
    tally = Tally(mappings=[] if request.listing and request.as_json else None)
    if verdict == "undecided":
        return Tally(None, False, tally.mappings)
    if verdict == "absent":
        return tally
    if request.counting:
        try:
            return Tally(count())
        except TimedOutError:
            return Tally(None, False)
    found = until_the_timeout(mappings, tally)
    if tally.mappings is not None:
        tally.mappings.extend(map(as_texts, found))
    else:
        _print_all(found)
    return tally


def until_the_timeout(mappings: Callable[[], Iterable[Mapping[Any, Any]]], tally: Tally) -> Iterator[Mapping[Any, Any]]:
    try:
        for number, mapping in enumerate(mappings(), 1):
            tally.count = number
            yield mapping
    except TimedOutError:
        tally.complete = False


def _print_all(mappings: Iterator[Mapping[Any, Any]]) -> None:
    """The first come one by one, since a hard search may be long in finding the next."""
    lines = (f"  {one_line(mapping)}" for mapping in mappings)
    for size in chain(repeat(1, _LINES_AT_ONCE), repeat(_LINES_AT_ONCE)):
        batch = list(islice(lines, size))
        if not batch or not terminal.say(*batch):
            return


def one_line(mapping: Mapping[Any, Any]) -> str:
    return printable(", ".join(f"{v} -> {w}" for v, w in mapping.items())) or "(the empty mapping)"


def as_texts(mapping: Mapping[Any, Any]) -> dict[str, str]:
    return {str(v): str(w) for v, w in mapping.items()}


def status_of(verdict: str, tally: Tally | None) -> Exit:
    return STATUS[verdict] if tally is None or tally.complete else Exit.UNDECIDED


def induced_fact(induced: bool, nodes: str, edges: str) -> tuple[str, str]:
    if induced:
        return "search", f"induced: the matched {nodes} have no {edges} between them but the pattern's"
    return "search", f"not induced: the matched {nodes} may have further {edges} between them (see --induced)"
