"""The best turns and the best bound: one start if it can be certified, and otherwise many."""

from __future__ import annotations

import math
from itertools import islice

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.many_shapes.ascent import Ascent, sizes_of
from graphiso.procrustes.many_shapes.certificate import dual_bound, pairwise_bound, with_quarter_turns
from graphiso.procrustes.many_shapes.landmarks import Landmarks
from graphiso.procrustes.model import ROUNDOFF, frobenius, is_within_gap

_STARTS = 24
_TRIAL_STEPS = 60  # of a start, before it is compared with the best
_RELAXED_STEPS = 600
_TIGHT = 1e-7  # a gap that leaves nothing for another start to find
_UNCERTIFIABLE = 1e-5  # of the shapes' size: the square of a smaller value drowns in the rounding of theirs
_MAX_PAIRWISE = 60  # shapes


class Search:
    """What it has found stays there when the time runs out. Values are in the units of the landmarks."""

    def __init__(self, landmarks: Landmarks, reflection: bool, scale: bool, monitor: Monitor) -> None:
        k, _, d = landmarks.centred.shape
        self.landmarks = landmarks
        self.ascent = Ascent(landmarks, landmarks.H, reflection, scale, monitor)
        self.Y = np.tile(np.eye(d), (k, 1, 1)) / (math.sqrt(landmarks.squares.sum()) if scale else 1)
        self.value = self.value_of(self.Y)
        self.method = "given pose"
        self.bound = 0.0
        self._monitor = monitor
        self._size = 1.0 if scale else math.sqrt(landmarks.squares.sum())
        self._H = with_quarter_turns(landmarks.H) if d == 2 and not reflection else landmarks.H
        self._relaxed = Ascent(landmarks, self._H, True, scale, monitor)

    def run(self, rng: np.random.Generator) -> None:
        ascent = self.ascent
        self._monitor.begin("ascent")
        start = ascent.spectral_start()
        self._offer(start, "spectral start")
        self._offer(ascent.climb(start), "spectral start")
        self._certify(self.Y)
        if self._is_settled:
            return
        k, d, _ = self.Y.shape
        if not ascent.reflection and not ascent.scale and k <= _MAX_PAIRWISE:
            self.bound = max(self.bound, pairwise_bound(self.landmarks, self._monitor))
        self._monitor.begin("relaxation")
        # With enough columns, the blocks' local maximum is that of the relaxation (Burer and Monteiro).
        extra = min((k - 1) * d, max(d, math.ceil(d * math.sqrt(k) / 2)))
        wide = np.concatenate([self.Y, 0.1 * sizes_of(self.Y).mean() * rng.normal(size=(k, d, extra))], axis=2)
        wide = self._relaxed.climb(self._relaxed.project(wide), _RELAXED_STEPS)
        self._certify(wide)
        self._offer(ascent.summit(ascent.rounded(wide)), "relaxation")
        self._monitor.begin("further starts")
        for start in islice(ascent.further_starts(rng), _STARTS):
            if self._is_settled:
                return
            self._offer(ascent.summit(start, _TRIAL_STEPS), "further starts")
        self._offer(ascent.summit(self.Y), self.method)
        self._certify(self.Y)

    def placed(self, Y: Matrix) -> tuple[Matrix, Matrix]:
        """The best mean for these turns, and each shape's shift onto it."""
        mean, weights = self.landmarks.mean(Y), self.landmarks.weights
        if not self.landmarks.is_centred:
            return mean, np.zeros((len(Y), mean.shape[1]))
        mean -= weights @ mean / weights.sum()
        own = self.landmarks.is_seen * weights
        return mean, own @ mean / own.sum(axis=1, keepdims=True)

    @property
    def _is_settled(self) -> bool:
        if self.value <= _UNCERTIFIABLE * self._size:
            return True
        return is_within_gap(self.value**2, self.bound**2, _TIGHT, 1e3 * self.Y.size * ROUNDOFF * self._size**2)

    def value_of(self, Y: Matrix) -> float:
        return frobenius(self.misses(Y))

    def misses(self, Y: Matrix) -> Matrix:
        """From the best mean to each shape's landmarks, weighted. Zero where a landmark is missing."""
        mean, shifts = self.placed(Y)
        misses = np.sqrt(self.landmarks.weights)[:, None] * (self.landmarks.centred @ Y + shifts[:, None] - mean)
        return misses * self.landmarks.is_seen[:, :, None]

    def _offer(self, Y: Matrix, method: str) -> None:
        value = self.value_of(Y)
        if value < self.value * (1 - _TIGHT):
            self.method = method
        if value < self.value:
            self.Y, self.value = Y, value

    def _certify(self, Y: Matrix) -> None:
        self._monitor.poll()
        self.bound = max(self.bound, dual_bound(self.landmarks, self._H, Y, self._relaxed.pull(Y), self.ascent.scale))
