"""Permutation problems for the engine: built from adjacency matrices and linear systems, and rounded."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.permutations.arguments import Pairs, index_pairs
    from graphiso.permutations.assignment import Permutation, crowded_rows, least_sum
    from graphiso.permutations.recovery import Recovery, recover_permutation
    from graphiso.permutations.registration import Registration, register
    from graphiso.permutations.rounding import Criteria, round_greedily
    from graphiso.permutations.two_sided import TwoSided
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "arguments": "Pairs index_pairs",
            "assignment": "Permutation crowded_rows least_sum",
            "recovery": "Recovery recover_permutation",
            "rounding": "Criteria round_greedily",
            "two_sided": "TwoSided",
            "registration": "Registration register",
        },
    )

__all__ = [
    "Criteria",
    "Pairs",
    "Permutation",
    "Recovery",
    "Registration",
    "TwoSided",
    "crowded_rows",
    "index_pairs",
    "least_sum",
    "recover_permutation",
    "register",
    "round_greedily",
]
