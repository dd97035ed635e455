"""Pipelines and results: whether two graphs are isomorphic, their symmetry, and their canonical forms."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.isomorphism.canonical import canonical_bytes, canonical_form, canonical_hash, form_of, hash_of
    from graphiso.isomorphism.pipeline import check, is_isomorphic
    from graphiso.isomorphism.reduction import Reduction
    from graphiso.isomorphism.result import CheckResult, Method, Verdict
    from graphiso.isomorphism.symmetry import Automorphisms, automorphisms, isomorphisms
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "canonical": "canonical_bytes canonical_form canonical_hash form_of hash_of",
            "pipeline": "check is_isomorphic",
            "reduction": "Reduction",
            "result": "CheckResult Method Verdict",
            "symmetry": "Automorphisms automorphisms isomorphisms",
        },
    )

__all__ = [
    "Automorphisms",
    "CheckResult",
    "Method",
    "Reduction",
    "Verdict",
    "automorphisms",
    "canonical_bytes",
    "canonical_form",
    "canonical_hash",
    "check",
    "form_of",
    "hash_of",
    "is_isomorphic",
    "isomorphisms",
]
