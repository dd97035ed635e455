"""The sparse aligner: a good mapping of two graphs, in memory that is linear in their edges."""

from graphiso.matching.sparse.aligner import Aligner, align
from graphiso.matching.sparse.layout import Prices

__all__ = ["Aligner", "Prices", "align"]
