"""Opens a certificate and its two inputs, and hands the verifier the graphs that it speaks of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from graphiso._base import PathLike
from graphiso.certificates import Rejection, Verification, opened, verify_graphs
from graphiso.formats import PairOptions, load_pair
from graphiso.graph import notes_of


def verify(
    certificate: Mapping[str, Any] | PathLike | bytes,
    a: Any,
    b: Any,
    *,
    node_attrs: str | Iterable[str] | None = None,
    edge_attrs: str | Iterable[str] | None = None,
    ignore: str | Iterable[str] | None = None,
    reading: PairOptions = None,
) -> Verification:
    """Check a certificate, given as data, as JSON text or by its path, against two graphs or two molecules.

    The certificate says which attributes it compared, or what it ignored in molecules. Name them here to insist
    that they are the ones you mean.
    """
    try:
        content = opened(certificate)
        if "molecules" not in content:
            graphs = load_pair(a, b, reading)
            outcome = verify_graphs(content, *graphs, node_attrs, edge_attrs)
            return replace(outcome, readings=tuple(graph.reading for graph in graphs), notes=notes_of(graphs))
        from graphiso.verification.molecules import verify_molecules

        return verify_molecules(content, a, b, ignore)
    except Rejection as rejection:
        return Verification(False, str(rejection))
