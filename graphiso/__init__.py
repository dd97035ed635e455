"""Whether two graphs or molecules are the same, with a proof either way; what differs, and what they share.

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

from graphiso._base import lazy_members, require_kernels

__version__ = "0.2.0"

require_kernels()

if TYPE_CHECKING:
    from graphiso import chemistry as chemistry
    from graphiso import procrustes, suites
    from graphiso.certificates import Certificate, Verification
    from graphiso.classification import Classification, classes, classify_files, holds_molecules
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
    from graphiso.graph import Graph, GraphLike, Hyperedge, Reading
    from graphiso.isomorphism import (
        Automorphisms,
        CheckResult,
        Verdict,
        automorphisms,
        canonical_form,
        canonical_hash,
        check,
        is_isomorphic,
        isomorphisms,
    )
    from graphiso.matching import Assignment, Change, Diff, Edit, EditCosts, Match, diff, match, quadratic_assignment
    from graphiso.permutations import Recovery, Registration, recover_permutation, register
    from graphiso.reports import output_format, plot, plot_convergence, write_matrix
    from graphiso.subgraphs import (
        CommonSubgraph,
        PreparedTarget,
        ProofTooLargeError,
        SubgraphResult,
        common_subgraph,
        count_subgraphs,
        find_subgraph,
        prepare_target,
        subgraph_mappings,
    )
    from graphiso.verification import verify
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "certificates": "Certificate Verification",
            "chemistry": "chemistry",
            "classification": "Classification classes classify_files holds_molecules",
            "errors": (
                "GraphisoError InputError MissingExtraError ReadingWarning SolverError TimedOutError UndecidedError"
            ),
            "formats": "Limits ReadOptions as_graph read read_all read_matrix write",
            "graph": "Graph GraphLike Hyperedge Reading",
            "isomorphism": (
                "Automorphisms CheckResult Verdict automorphisms canonical_form canonical_hash check is_isomorphic "
                "isomorphisms"
            ),
            "matching": "Change Diff EditCosts diff Assignment Edit Match match quadratic_assignment",
            "permutations": "Registration register Recovery recover_permutation",
            "procrustes": "procrustes",
            "reports": "output_format plot plot_convergence write_matrix",
            "suites": "suites",
            "verification": "verify",
            "subgraphs": (
                "CommonSubgraph PreparedTarget SubgraphResult common_subgraph count_subgraphs find_subgraph "
                "prepare_target subgraph_mappings ProofTooLargeError"
            ),
        },
    )

__all__ = [
    "Assignment",
    "Automorphisms",
    "Certificate",
    "Change",
    "CheckResult",
    "Classification",
    "CommonSubgraph",
    "Diff",
    "Edit",
    "EditCosts",
    "Graph",
    "GraphLike",
    "GraphisoError",
    "Hyperedge",
    "InputError",
    "Limits",
    "Match",
    "MissingExtraError",
    "PreparedTarget",
    "ProofTooLargeError",
    "ReadOptions",
    "Reading",
    "ReadingWarning",
    "Recovery",
    "Registration",
    "SolverError",
    "SubgraphResult",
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
    "classify_files",
    "common_subgraph",
    "count_subgraphs",
    "diff",
    "find_subgraph",
    "holds_molecules",
    "is_isomorphic",
    "isomorphisms",
    "match",
    "output_format",
    "plot",
    "plot_convergence",
    "prepare_target",
    "procrustes",
    "quadratic_assignment",
    "read",
    "read_all",
    "read_matrix",
    "recover_permutation",
    "register",
    "subgraph_mappings",
    "suites",
    "verify",
    "write",
    "write_matrix",
]
