"""The proof that two graphs differ, in the rules of a certificate."""

# The specification is docs/certificates.md.

from __future__ import annotations

from typing import Any

from graphiso._base import Monitor
from graphiso.search._clock import Clock
from graphiso.search._prover import refute
from graphiso.search.encoding import Encoding


def prove(a: Encoding, b: Encoding, monitor: Monitor | None = None) -> dict[str, Any]:
    """A certificate's "steps" and "automorphisms", for two graphs that are known to differ."""
    if a.legend != b.legend:
        return {"steps": [{"rule": "refinement"}], "automorphisms": []}
    steps, automorphisms = refute(a.graph, b.graph, Clock(monitor))
    return {"steps": steps, "automorphisms": automorphisms}
