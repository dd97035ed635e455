"""RDKit's listing of tautomers under a monitor. RDKit calls back into Python, where Ctrl-C takes effect too."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from rdkit import rdBase

from graphiso._base import Monitor


class ListingError(Exception):
    """RDKit cannot list this molecule's tautomers."""


class Lister:
    """A copy of an enumerator that polls. Copying is cheap, and leaves the original free for other threads."""

    def __init__(self, enumerator: Any, poll: Callable[[str], None]) -> None:
        callback = _callback_class()()
        callback.poll = poll
        self._poll = poll
        self._enumerator = type(enumerator)(enumerator)
        self._enumerator.SetCallback(callback)

    def chosen_for(self, mol: Any) -> Any:
        return self._enumerator.Canonicalize(mol)

    def all_of(self, mol: Any) -> Any:
        """A sequence of tautomers, whose `status` says if it is complete."""
        return self._enumerator.Enumerate(mol)

    def best_of(self, listed: Any) -> Any:
        """The one that `chosen_for` gives, which would list them again."""
        return self._enumerator.PickCanonical(listed, self._score)

    def _score(self, tautomer: Any) -> int:
        self._poll("")
        return self._enumerator.ScoreTautomer(tautomer)


@contextmanager
def listing(enumerator: Any, monitor: Monitor) -> Iterator[Lister]:
    """Within it RDKit is silent, and its failures are a `ListingError`. What the user's `progress` raises is none."""
    raised: list[Exception] = []

    def poll(detail: str) -> None:
        try:
            monitor.poll(detail)
        except Exception as error:
            raised.append(error)
            raise

    try:
        with rdBase.BlockLogs():
            yield Lister(enumerator, poll)
    except (ValueError, RuntimeError) as error:
        if raised:
            raise
        raise ListingError(str(error)) from None


@cache
def _callback_class() -> Any:
    """Made late, since most runs need not load this part of RDKit."""
    from rdkit.Chem.MolStandardize import rdMolStandardize

    class Callback(rdMolStandardize.TautomerEnumeratorCallback):  # type: ignore[misc]
        poll: Callable[[str], None]

        def __call__(self, mol: Any, listed: Any) -> bool:
            self.poll(f"{len(listed):,} tautomers")
            return True

    return Callback
