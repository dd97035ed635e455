"""The objective's residuals as one affine function of a flat vector, both in floats and exactly."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import Description, Dyadic, Fit, Term, dual_norm_above, error_share, frobenius_ratio

_WORTH_COMPRESSING = 0.8  # of the longer side: with more left, the gain does not pay for a dense map


class Residuals:
    """target - `matrix` @ v, all terms in a row. v holds scale * X by rows, the scale, the translation, and others."""

    def __init__(self, problem: Description, width: int) -> None:
        self.problem = problem
        self.objective = objective = problem.objective
        self.size = math.prod(problem.shape)
        self.width = width
        p, q = objective.mask.shape
        self.shifts = slice(self.size + 1, self.size + 1 + (q if objective.has_translation else 0))
        counts = [term.map.target.size for term in objective.terms]
        self.ends = np.cumsum(counts)
        self._shift_matrix = sparse.csr_array((self.ends[-1], width))
        if objective.has_translation:
            places = np.arange(p * q), self.shifts.start + np.tile(np.arange(q), p)
            self._shift_matrix = sparse.csr_array((objective.mask.ravel(), places), shape=(self.ends[-1], width))
        images = sparse.csr_array(sparse.vstack([term.map.matrix() for term in objective.terms], format="csr"))
        images.resize(self.ends[-1], width)
        self.matrix = images + self._shift_matrix if objective.has_translation else images
        self.term_weights = np.repeat([term.weight for term in objective.terms], counts)
        ratios = [frobenius_ratio(term.map.target.shape, term.norm) for term in objective.terms]
        # With these, the Euclidean length of all the residuals is at most the value.
        self.length_weights = self.term_weights / np.repeat(ratios, counts) * (1 - error_share(1))

    def fit(self, v: Vector) -> Fit:
        scale = max(float(v[self.size]), 1e-150) if self.objective.has_scale else 1.0
        return self._unscaled(v)._replace(X=v[: self.size].reshape(self.problem.shape) / scale, scale=scale)

    def at(self, v: Vector) -> Vector:
        """Each entry rounded only once."""
        return np.concatenate([R.rounded().ravel() for R in self.objective.exact_residuals(self._unscaled(v))])

    def split(self, flat: Vector) -> Iterator[tuple[Term, Matrix]]:
        for term, part in zip(self.objective.terms, np.split(flat, self.ends[:-1]), strict=True):
            yield term, part.reshape(term.map.target.shape)

    def dual_norm(self, Y: Vector) -> float:
        """At least the largest Y'R over the residuals R of value 1."""
        return max(dual_norm_above(part, term.norm) / term.weight for term, part in self.split(Y)) * (
            1 + error_share(1)
        )

    def pull(self, Y: Vector) -> Dyadic:
        """`matrix`' Y."""
        total = Dyadic.of(Y).premultiplied(self._shift_matrix.T)
        for term, part in self.split(Y):
            pulled = term.map.exact_adjoint(Dyadic.of(part)).reshape(-1)
            total += Dyadic.joined([pulled, Dyadic.of(np.zeros(self.width - self.size))])
        return total

    def entries(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Dyadic:
        """A part of `matrix` without its rounding. Both index arrays rise."""
        own = columns[columns < self.size]
        parts = []
        for term, end in zip(self.objective.terms, self.ends, strict=True):
            start = end - term.map.target.size
            parts.append(term.map.exact_entries(rows[(start <= rows) & (rows < end)] - start, own))
        shifts = Dyadic.of(self._shift_matrix[rows][:, columns[len(own) :]].toarray())
        return Dyadic.joined([Dyadic.joined(parts), shifts], axis=1)

    def rank_bound(self) -> int:
        return sum(term.map.rank_bound() for term in self.objective.terms) + self.shifts.stop - self.shifts.start

    def _unscaled(self, v: Vector) -> Fit:
        shift = v[self.shifts] if self.objective.has_translation else None
        return Fit(v[: self.size].reshape(self.problem.shape), 1.0, shift)


def compression(target: Matrix, matrix: Any) -> tuple[Any, tuple[int, int]]:
    """An operator on flat residuals, and the shape that it gives them, which keeps their singular values.

    It takes a basis of the space that the longer side can reach, since a spectral cone costs that side to the sixth.
    Rounding in the basis could only lower them, so bounds stay proved.
    """
    p, q = target.shape
    whole = sparse.hstack([sparse.csr_array(target.reshape(-1, 1)), matrix]).tocoo()
    rows, columns = np.divmod(whole.row, q)
    lines, places = (rows, columns) if p >= q else (columns, rows)
    spanning = sparse.csr_array(
        (whole.data, (lines, places * whole.shape[1] + whole.col)), shape=(max(p, q), min(p, q) * whole.shape[1])
    )
    values, vectors = np.linalg.eigh((spanning @ spanning.T).toarray())
    basis = vectors[:, values > 1e-15 * len(values) * values[-1]].T
    if not 0 < len(basis) <= _WORTH_COMPRESSING * len(values):
        return sparse.eye_array(p * q, format="csr"), (p, q)
    if p >= q:
        return sparse.csr_array(sparse.kron(basis, sparse.eye(q))), (len(basis), q)
    return sparse.csr_array(sparse.kron(sparse.eye(p), basis)), (p, len(basis))
