"""`generalised`: many shapes laid on their mean.

With the mean and the translations solved for, what is left is to maximise ||H Y|| over a stack Y of orthogonal
matrices. `landmarks` builds H, `ascent` finds Y, and `certificate` bounds the maximum by semidefinite duality.
"""

from graphiso.procrustes.many_shapes.fitting import generalised
from graphiso.procrustes.many_shapes.result import GeneralisedFit

__all__ = ["GeneralisedFit", "generalised"]
