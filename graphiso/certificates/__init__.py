"""The certificate format and its verifier.

Solvers may take `Certificate`, `issue` and `sealed`, which write the envelope, and nothing that checks a proof.
"""

# The specification is in docs/certificates.md and docs/subgraphs.md.

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.certificates.document import Certificate, Rejection, field, issue, sealed
    from graphiso.certificates.question import Question
    from graphiso.certificates.subgraph_verifier import verify_subgraph
    from graphiso.certificates.verifier import Verification, opened, verify_graphs
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "document": "Certificate Rejection field issue sealed",
            "question": "Question",
            "subgraph_verifier": "verify_subgraph",
            "verifier": "Verification opened verify_graphs",
        },
    )

__all__ = [
    "Certificate",
    "Question",
    "Rejection",
    "Verification",
    "field",
    "issue",
    "opened",
    "sealed",
    "verify_graphs",
    "verify_subgraph",
]
