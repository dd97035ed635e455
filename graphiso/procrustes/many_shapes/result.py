"""What `generalised` returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from graphiso._base import JsonObject, Matrix, Vector, as_html, counted
from graphiso.procrustes.methods import Status
from graphiso.procrustes.model import relative_gap


@dataclass(frozen=True, eq=False, repr=False)
class GeneralisedFit:
    """Shapes laid on their mean: ``aligned[i] = scales[i] * shapes[i] @ X[i] + translations[i]``.

    Attributes
    ----------
    mean : numpy.ndarray
        One row for each landmark: its average over the aligned shapes that have it, or NaN if none does. It is
        centred if the shapes may be translated, and it is turned as the first shape is.
    aligned : numpy.ndarray
        Of shape (shapes, landmarks, dimensions), with NaN where a landmark is missing.
    X : numpy.ndarray
        One orthogonal matrix for each shape. The first is the identity.
    translations : numpy.ndarray
    scales : numpy.ndarray
        All 1 unless scales were asked for.
    value : float
        The root of the sum of the squared distances from the aligned landmarks to the mean's, each times its weight.
    lower_bound : float
        Proved: no alignment has a smaller value.
    status : Status
        "optimal" if `gap` is at most the one that was asked for, and otherwise "feasible" or "timed-out".
    method : str
        The start that led to this alignment: "spectral start", "relaxation", "further starts" or "given pose".
    notes : tuple of str
        On mirrored shapes, missing landmarks, and turns that are not unique.
    shapes : numpy.ndarray
        As they were given.
    weights : numpy.ndarray
        One for each landmark. All 1 unless weights were given.
    resolution : float
        What rounding alone may have added to the value.
    seconds : float

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> fit = pp.generalised([[[0, 0], [2, 0], [0, 1]], [[5, 5], [5, 7], [4, 5]]])
    >>> fit.aligned.shape, fit.optimal, fit.distances.round(9).tolist()
    ((2, 3, 2), True, [0.0, 0.0])
    """

    mean: Matrix
    aligned: Matrix
    X: Matrix
    translations: Matrix
    scales: Vector
    value: float
    lower_bound: float
    status: Status
    method: str
    notes: tuple[str, ...]
    shapes: Matrix
    weights: Vector
    resolution: float
    seconds: float

    @property
    def distances(self) -> Vector:
        """Each shape's distance from the mean. Their squares sum to that of the value."""
        misses = np.sqrt(self.weights)[:, None] * np.nan_to_num(self.aligned - self.mean)
        return np.asarray(np.hypot.reduce(misses.reshape(len(self.X), -1), axis=1))

    @property
    def gap(self) -> float:
        """The share of the value that is not proved necessary."""
        return relative_gap(self.value, self.lower_bound, self.resolution)

    @property
    def optimal(self) -> bool:
        """Whether the status is "optimal"."""
        return self.status is Status.OPTIMAL

    def to_dict(self) -> JsonObject:
        """The result as plain data, without the given shapes. A missing coordinate is None."""
        arrays = {name: getattr(self, name) for name in ("mean", "aligned", "X", "translations", "scales", "distances")}
        return {
            "status": self.status.value,
            **{name: getattr(self, name) for name in ("value", "lower_bound", "gap", "optimal", "method")},
            **{name: np.ma.masked_invalid(array).tolist() for name, array in arrays.items()},
            "notes": list(self.notes),
            "seconds": self.seconds,
        }

    def __repr__(self) -> str:
        return f"<GeneralisedFit {self.status}: {self._summary()}{''.join(f'; {note}' for note in self.notes)}>"

    def _repr_html_(self) -> str:
        return as_html(self, self.status, self._summary())

    def _summary(self) -> str:
        sizes = f"{counted(len(self.X), 'shape')} of {counted(len(self.mean), 'landmark')}"
        return f"{sizes}, value {self.value:.6g}, gap {self.gap:.2g}"
