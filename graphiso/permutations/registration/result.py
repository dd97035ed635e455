"""What `register` returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import JsonObject, Matrix, Vector, as_html, counted
from graphiso.permutations.registration.clouds import Indices


@dataclass(frozen=True, eq=False, repr=False)
class Registration:
    """C is near ``scale * A[permutation] @ X + translation``, in the rows of C that have a partner.

    Attributes
    ----------
    permutation : numpy.ndarray
        For each row of C, its row of A, or -1 if it has none. NumPy reads -1 as the last row, so use `pairs` where
        points may be left over.
    X : numpy.ndarray
        A rotation, or with `reflection` any orthogonal matrix. With `translation` and `scale`, it is the
        least-squares fit of the pairs.
    translation : numpy.ndarray
    scale : float
        1 unless a scale was asked for.
    value : float
        The root of the sum of the pairs' squared distances.
    lower_bound : float
        Proved: no pose and no choice of as many pairs has a smaller value.
    status : procrustes.Status
        "optimal" if `gap` is at most 0.1%, and otherwise "feasible" or "timed-out".
    exact : bool
        The pairs coincide, up to the rounding of their coordinates.
    convincing : bool
        The fit is far closer than unrelated points would allow, or is exact for all points of the smaller set. This
        is a statistical judgement. If it is false, the sets may have nothing in common.
    unique : bool or None
        Whether no other pairing or X fits as well. None if that is not known.
    method : str
        What found the pairs: "isomorphism", "moments", "distances", "neighbourhoods", "given pose", "branching", or
        "given order" if the time ran out before any of them.
    notes : tuple of str
        On symmetry, degenerate shapes, mirror images and points left out.
    shapes : tuple of numpy.ndarray
        A and C.
    resolution : float
        What rounding alone may have added to the value.
    seconds : float

    Examples
    --------
    >>> import graphiso
    >>> result = graphiso.register([[0, 0], [4, 0], [0, 3], [9, 9]], [[1, 5], [-2, 1], [1, 1]])
    >>> result.pairs.tolist(), result.unmatched_a.tolist()
    ([[1, 0], [2, 1], [0, 2]], [3])
    """

    permutation: Indices
    X: Matrix
    translation: Vector
    scale: float
    value: float
    lower_bound: float
    status: pp.Status
    exact: bool
    convincing: bool
    unique: bool | None
    method: str
    notes: tuple[str, ...]
    shapes: tuple[Matrix, Matrix]
    resolution: float
    seconds: float

    @property
    def pairs(self) -> Indices:
        """One row (i, j) for each A[i] that is laid on C[j]."""
        rows = np.flatnonzero(self.permutation >= 0)
        return np.column_stack([self.permutation[rows], rows])

    @property
    def unmatched_a(self) -> Indices:
        """The rows of A that have no partner."""
        return np.setdiff1d(np.arange(len(self.shapes[0])), self.permutation)

    @property
    def unmatched_c(self) -> Indices:
        """The rows of C that have no partner."""
        return np.flatnonzero(self.permutation < 0)

    @property
    def aligned(self) -> Matrix:
        """All of A, in its own order, laid on C."""
        return self.scale * self.shapes[0] @ self.X + self.translation

    @property
    def rmsd(self) -> float:
        """The root of the pairs' mean squared distance."""
        return float(self.value / np.sqrt(len(self.pairs)))

    @property
    def gap(self) -> float:
        """The share of the value that is not proved necessary."""
        return pp.relative_gap(self.value, self.lower_bound, self.resolution)

    @property
    def optimal(self) -> bool:
        """Whether the status is "optimal"."""
        return self.status is pp.Status.OPTIMAL

    def to_dict(self) -> JsonObject:
        """The result as plain data for JSON, without the points."""
        arrays = ("permutation", "unmatched_a", "unmatched_c", "X", "translation")
        plain = ("scale", "value", "rmsd", "lower_bound", "gap", "optimal", "exact", "convincing", "unique", "method")
        return {
            "status": self.status.value,
            **{name: getattr(self, name).tolist() for name in arrays},
            **{name: getattr(self, name) for name in plain},
            "notes": list(self.notes),
            "seconds": self.seconds,
        }

    def __repr__(self) -> str:
        return f"<Registration {self.status}: {self._summary()}{''.join(f'; {note}' for note in self.notes)}>"

    def _repr_html_(self) -> str:
        return as_html(self, self.status, self._summary())

    def _summary(self) -> str:
        return f"{counted(len(self.pairs), 'pair')}, value {self.value:.6g}, by {self.method}"
