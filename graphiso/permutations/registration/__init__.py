"""`register`: lay one set of points on another when nobody knows which point is which.

`isometry` settles small noise-free cases. Otherwise `posing` tries the starts of `moments` and `anchors`, `closest`
improves them, and `evidence` tells a true fit from chance. `pairing` gives the partners, and `bounds` and `branching`
the proof.
"""

from graphiso.permutations.registration.registering import register
from graphiso.permutations.registration.result import Registration

__all__ = ["Registration", "register"]
