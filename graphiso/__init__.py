"""Whether two graphs or molecules are the same, with a proof either way.

>>> import networkx as nx, graphiso
>>> a, b = nx.cycle_graph(6), nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
>>> result = graphiso.check(a, b)
>>> print(result.verdict)
not-isomorphic
>>> bool(graphiso.verify(result.certificate, a, b))
True

The public interface is what `__all__` lists, here and in `procrustes`, `suites` and `chemistry`. The last needs
RDKit, so `import *` leaves it out.
"""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

__version__ = "0.1.0"

if TYPE_CHECKING:
    from graphiso import chemistry as chemistry
    from graphiso import procrustes, suites
    from graphiso.certificates.document import Certificate
    from graphiso.certificates.verifier import Verification
    from graphiso.classification.classes import classes
    from graphiso.errors import (
        GraphisoError,
        InputError,
        MissingExtraError,
        ReadingWarning,
        SolverError,
        TimedOutError,
        UndecidedError,
    )
    from graphiso.formats import Limits, ReadOptions, as_graph, read, read_all, read_matrix, write
    from graphiso.graph import Graph, Hyperedge, Reading
    from graphiso.isomorphism.canonical import canonical_form, canonical_hash
    from graphiso.isomorphism.pipeline import check, is_isomorphic
    from graphiso.isomorphism.result import CheckResult, Verdict
    from graphiso.isomorphism.symmetry import Automorphisms, automorphisms, isomorphisms
    from graphiso.matching import Assignment, Edit, Match, match, quadratic_assignment
    from graphiso.permutations import Recovery, recover_permutation
    from graphiso.reports import plot, plot_convergence
    from graphiso.verification import verify
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "certificates.document": "Certificate",
            "certificates.verifier": "Verification",
            "chemistry": "chemistry",
            "classification.classes": "classes",
            "errors": (
                "GraphisoError InputError MissingExtraError ReadingWarning SolverError TimedOutError UndecidedError"
            ),
            "formats": "Limits ReadOptions as_graph read read_all read_matrix write",
            "graph": "Graph Hyperedge Reading",
            "isomorphism.canonical": "canonical_form canonical_hash",
            "isomorphism.pipeline": "check is_isomorphic",
            "isomorphism.result": "CheckResult Verdict",
            "isomorphism.symmetry": "Automorphisms automorphisms isomorphisms",
            "matching": "Assignment Edit Match match quadratic_assignment",
            "permutations": "Recovery recover_permutation",
            "procrustes": "procrustes",
            "reports": "plot plot_convergence",
            "suites": "suites",
            "verification": "verify",
        },
    )

__all__ = [
    "Assignment",
    "Automorphisms",
    "Certificate",
    "CheckResult",
    "Edit",
    "Graph",
    "GraphisoError",
    "Hyperedge",
    "InputError",
    "Limits",
    "Match",
    "MissingExtraError",
    "ReadOptions",
    "Reading",
    "ReadingWarning",
    "Recovery",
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
    "classes",
    "is_isomorphic",
    "isomorphisms",
    "match",
    "plot",
    "plot_convergence",
    "procrustes",
    "quadratic_assignment",
    "read",
    "read_all",
    "read_matrix",
    "recover_permutation",
    "suites",
    "verify",
    "write",
]
