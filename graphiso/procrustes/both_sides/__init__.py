"""min ||C - L A R|| over two unknown matrices, each orthogonal, a rotation or a permutation."""

from graphiso.procrustes.both_sides.fitting import BothSides, fit_both_sides

__all__ = ["BothSides", "fit_both_sides"]
