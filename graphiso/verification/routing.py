"""Opens a certificate and its two inputs, and hands the verifier the graphs that it speaks of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from graphiso._base import PathLike
from graphiso.certificates import Rejection, Verification, field, opened, verify_graphs
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import load


def verify(
    certificate: Mapping[str, Any] | PathLike | bytes,
    a: Any,
    b: Any,
    *,
    node_attrs: str | Iterable[str] | None = None,
    edge_attrs: str | Iterable[str] | None = None,
    ignore: str | Iterable[str] | None = None,
    reading: ReadOptions | None = None,
) -> Verification:
    """Check a certificate, given as data, as JSON text or by its path, against two graphs or two molecules.

    The certificate says which attributes it compared, or what it ignored in molecules. Name them here to insist
    that they are the ones you mean.
    """
    try:
        content = opened(certificate)
        if "molecules" not in content:
            return verify_graphs(content, load(a, reading), load(b, reading), node_attrs, edge_attrs)
        from graphiso.chemistry import IGNORABLE, graph_of, ignored

        names = field(content["molecules"], "ignore", list)
        if not all(name in IGNORABLE for name in names):
            raise Rejection("the certificate ignores something unknown")
        if ignore is not None and ignored(ignore) != set(names):
            raise Rejection(f"the certificate ignores {names}, not {sorted(ignored(ignore))}")
    except Rejection as rejection:
        return Verification(False, str(rejection))
    outcome = verify_graphs(content, graph_of(a, names), graph_of(b, names), "atom", "link")
    return Verification(outcome.valid, outcome.reason, outcome.verdict, ignore=tuple(names))
