"""Whether two graphs or molecules are the same, with a proof either way.

>>> import networkx as nx, graphiso
>>> a, b = nx.cycle_graph(6), nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
>>> result = graphiso.check(a, b)
>>> print(result.verdict)
not-isomorphic
>>> bool(graphiso.verify(result.certificate, a, b))
True

The public interface is what `__all__` lists, here and in the packages that it names.
"""

from typing import TYPE_CHECKING

from graphiso._lazy import lazy_members

__version__ = "0.1.0"

if TYPE_CHECKING:
    from graphiso import procrustes
    from graphiso.certificates.document import Certificate
    from graphiso.certificates.verifier import Verification, verify
    from graphiso.errors import GraphisoError, InputError, SolverError, TimedOutError, UndecidedError
    from graphiso.formats.options import Limits, ReadOptions
    from graphiso.formats.reading import as_graph, read, read_all
    from graphiso.formats.writing import write
    from graphiso.graph import Graph, Hyperedge
    from graphiso.isomorphism.canonical import canonical_form, canonical_hash
    from graphiso.isomorphism.pipeline import check, is_isomorphic
    from graphiso.isomorphism.result import CheckResult, Verdict
    from graphiso.isomorphism.symmetry import Automorphisms, automorphisms, isomorphisms
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "certificates.document": "Certificate",
            "certificates.verifier": "Verification verify",
            "errors": "GraphisoError InputError SolverError TimedOutError UndecidedError",
            "formats.options": "Limits ReadOptions",
            "formats.reading": "as_graph read read_all",
            "formats.writing": "write",
            "graph": "Graph Hyperedge",
            "isomorphism.canonical": "canonical_form canonical_hash",
            "isomorphism.pipeline": "check is_isomorphic",
            "isomorphism.result": "CheckResult Verdict",
            "isomorphism.symmetry": "Automorphisms automorphisms isomorphisms",
            "procrustes": "procrustes",
        },
    )

__all__ = [
    "Automorphisms",
    "Certificate",
    "CheckResult",
    "Graph",
    "GraphisoError",
    "Hyperedge",
    "InputError",
    "Limits",
    "ReadOptions",
    "SolverError",
    "TimedOutError",
    "UndecidedError",
    "Verdict",
    "Verification",
    "as_graph",
    "automorphisms",
    "canonical_form",
    "canonical_hash",
    "check",
    "is_isomorphic",
    "isomorphisms",
    "procrustes",
    "read",
    "read_all",
    "verify",
    "write",
]
