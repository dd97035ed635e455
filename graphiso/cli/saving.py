"""Proofs and pictures that go with an answer. One that cannot be made costs a warning, not the answer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import graphiso
from graphiso.cli import terminal
from graphiso.errors import InputError, TimedOutError

if TYPE_CHECKING:
    from graphiso import CheckResult, SubgraphResult
    from graphiso._base import Progress
    from graphiso.chemistry import Comparison


def save_proof(
    result: CheckResult | Comparison | SubgraphResult, path: str | None, timeout: float | None, progress: Progress
) -> str | None:
    """The path, if a certificate was saved there."""
    if path is None:
        return None
    try:
        proof = result.prove(timeout=timeout, progress=progress)
    except TimedOutError:
        terminal.warn("the time ran out before the proof was complete, so no certificate was written")
        return None
    except InputError as error:  # it is too large
        terminal.warn(f"no certificate was written: {error}")
        return None
    if proof is None:
        terminal.warn("an undecided search has no certificate, so none was written")
        return None
    proof.save(path)
    return path


def save_picture(result: Any, path: str | None, *, of_convergence: bool = False) -> str | None:
    """The path, if a picture was saved there."""
    if path is None:
        return None
    draw = graphiso.plot_convergence if of_convergence else graphiso.plot
    try:
        draw(result, path)
    except InputError as error:
        terminal.warn(f"{path} was not written: {error}")
        return None
    return path


def saved_facts(*paths: str | None, proof: str | None = None) -> Iterator[tuple[str, str]]:
    if proof is not None:
        yield "proof", f"saved in {proof}; graphiso verify checks it"
    yield from (("saved", path) for path in paths if path)
