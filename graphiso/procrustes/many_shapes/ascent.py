"""Local maxima of ||H Y||, where Y stacks one orthogonal matrix for each shape, or a multiple of one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes.many_shapes.landmarks import Landmarks
from graphiso.procrustes.model import nearest_turns

_STEPS = 2000
_SETTLED = 1e-14  # the largest change of an entry of Y
_NOISE_FLOOR = 1e-10  # below this, a change that has stopped shrinking is rounding
_PATIENCE = 30  # steps
_SWEEPS = 4
_GAIN = 1e-12  # relative: a smaller one is rounding
_FLAT = 1e-7  # a singular value below this share of the largest is taken for none


def sizes_of(Y: Matrix) -> Vector:
    """The multiple that each block is of a matrix with orthonormal rows."""
    return np.asarray(np.sqrt((Y**2).sum(axis=(1, 2)) / Y.shape[1]))


class Ascent:
    """With `scale`, the scaled shapes' squares sum to 1. Y has one block of d rows for each shape."""

    def __init__(self, landmarks: Landmarks, H: Matrix, reflection: bool, scale: bool, monitor: Monitor) -> None:
        # A triangular factor has the same H'H in fewer rows.
        self.H: Matrix = np.asarray(np.linalg.qr(H, mode="r")) if len(H) > 2 * H.shape[1] else H
        self.reflection = reflection
        self.scale = scale
        self._shapes = landmarks.weighted
        self._squares = landmarks.squares
        self._monitor = monitor

    def pull(self, Y: Matrix) -> Matrix:
        """H'H Y, in blocks."""
        return np.asarray(self.H.T @ (self.H @ Y.reshape(-1, Y.shape[-1]))).reshape(Y.shape)

    def project(self, blocks: Matrix) -> Matrix:
        """The feasible Y with the greatest inner product."""
        frames = nearest_turns(blocks, self.reflection)
        if not self.scale:
            return frames
        sizes = np.maximum((frames * blocks).sum(axis=(1, 2)), 0) / self._squares
        sizes = sizes / sizes.max() if sizes.any() else np.ones(len(sizes))
        return frames * (sizes / np.sqrt(sizes**2 @ self._squares))[:, None, None]

    def climb(self, Y: Matrix, steps: int = _STEPS) -> Matrix:
        """Power steps, with a momentum that restarts whenever it points downhill."""
        ahead, run, least, idle = Y, 0, np.inf, 0
        for _ in range(steps):
            self._monitor.poll()
            before, Y = Y, self.project(self.pull(ahead))
            change = np.abs(Y - before).max() / np.abs(Y).max()
            idle = idle + 1 if change >= least else 0
            least = min(least, change)
            if change <= _SETTLED or (idle >= _PATIENCE and least <= _NOISE_FLOOR):
                break
            run = run + 1 if np.vdot(Y - ahead, Y - before) > 0 else 0
            ahead = Y + max(0, run - 1) / (run + 2) * (Y - before)
        return Y

    def summit(self, Y: Matrix, steps: int = _STEPS) -> Matrix:
        """Climb until no single shape can do better. Power steps alone hold a shape back by its own pull."""
        for _ in range(_SWEEPS):
            Y = self.climb(Y, steps)
            swept = self._sweep(Y)
            if self._height(swept) <= self._height(Y) * (1 + _GAIN):
                break
            Y = swept
        return Y

    def rounded(self, wide: Matrix) -> Matrix:
        """A feasible Y from the leading directions of blocks that may have too many columns."""
        k, d, width = wide.shape
        blocks = wide @ np.linalg.eigh(wide.reshape(-1, width).T @ wide.reshape(-1, width)).eigenvectors[:, -d:]
        if 2 * (np.linalg.det(blocks) < 0).sum() > k:
            blocks[:, :, 0] *= -1
        return self.project(blocks)

    def spectral_start(self) -> Matrix:
        """Exact for noise-free shapes, since H Y then keeps all of their length."""
        k, _, d = self._shapes.shape
        values, vectors = np.linalg.eigh(self._shapes.mT @ self._shapes)
        is_used = values > _FLAT**2 * values[:, -1:]
        whitening = vectors * np.where(is_used, 1 / np.sqrt(np.where(is_used, values, 1)), 0)[:, None]
        Z = (self.H.reshape(-1, k, d).transpose(1, 0, 2) @ whitening).transpose(1, 0, 2).reshape(-1, k * d)
        if len(Z) < k * d:
            leading = Z.T @ np.linalg.eigh(Z @ Z.T).eigenvectors[:, -d:]
        else:
            leading = np.linalg.eigh(Z.T @ Z).eigenvectors[:, -d:]
        leading = np.pad(leading, [(0, 0), (0, d - leading.shape[1])])
        return self.rounded(whitening @ leading.reshape(k, d, d))

    def further_starts(self, rng: np.random.Generator) -> Iterator[Matrix]:
        """In turn: every shape laid on one of them, and random turns."""
        k, _, d = self._shapes.shape
        for reference in np.r_[0, 1 + rng.permutation(k - 1)]:
            yield self.project(self._shapes.mT @ self._shapes[reference])
            yield self.project(rng.normal(size=(k, d, d)))
        while True:
            yield self.project(rng.normal(size=(k, d, d)))

    def _height(self, Y: Matrix) -> float:
        return float(np.vdot(Y, self.pull(Y)))

    def _sweep(self, Y: Matrix) -> Matrix:
        """Give each shape in turn its best fit to the others."""
        k, d, _ = Y.shape
        Y, sizes = Y.copy(), sizes_of(Y)
        total = self.H @ Y.reshape(-1, d)
        for i in range(k):
            self._monitor.poll()
            own = self.H[:, i * d : (i + 1) * d]
            total -= own @ Y[i]
            Y[i] = sizes[i] * nearest_turns(own.T @ total, self.reflection)
            total += own @ Y[i]
        return Y
