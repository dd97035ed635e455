"""A match in l1, l2 or l-infinity, starting from the best one in the Frobenius norm."""

from __future__ import annotations

import math
from itertools import permutations

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.matching import bounds
from graphiso.matching.instance import Instance, patiently
from graphiso.permutations import Permutation
from graphiso.procrustes import EXACT_BELOW, ROUNDING_GAP, Norm, are_whole, error_share, is_within_gap

_ENUMERATED = 8  # free vertices, up to which all permutations are listed
_SWAP_WORK = 2e8  # entries of residuals to weigh, at an effort of 1
_BATCH_ENTRIES = 2**17  # of the residuals that are weighed at once


def norm_floor(frobenius_bound: float, n: int) -> float:
    """What a bound in the Frobenius norm proves in the others."""
    return frobenius_bound / math.sqrt(n or 1) * (1 - error_share(2))


class NormSearch:
    """`best`, `value` and `lower_bound` are valid at every moment."""

    def __init__(
        self, instance: Instance, norm: Norm, start: Permutation, method: str, frobenius_bound: float, monitor: Monitor
    ) -> None:
        self.instance = instance
        self.norm = norm
        self.monitor = monitor
        self.best = start
        self.method = method
        self.value = instance.value(start, norm)
        self._bound = norm_floor(frobenius_bound, instance.n)
        self._is_whole = norm is not Norm.L2 and not instance.has_labels and are_whole(instance.A, instance.B)

    @property
    def _is_exact(self) -> bool:
        return self._is_whole and self.value < EXACT_BELOW / 4  # so that `norms_below` keeps sums apart

    @property
    def lower_bound(self) -> float:
        return float(math.ceil(self._bound)) if self._is_whole else self._bound

    def is_optimal(self, gap: float | None) -> bool:
        return is_within_gap(self.value, self.lower_bound, max(gap or 0.0, 0.0 if self._is_exact else ROUNDING_GAP))

    def run(self, effort: float, rng: np.random.Generator) -> None:
        instance, n = self.instance, self.instance.free
        if self.is_optimal(None):
            return
        self.monitor.begin(f"{self.norm} norm")
        if n <= _ENUMERATED:
            self._enumerate()
            return
        self._bound = max(self._bound, bounds.norm_bound(instance, self.norm, self.monitor))
        allowance = int(effort * _SWAP_WORK / instance.n ** (2.5 if self.norm is Norm.L2 else 2))
        previous = math.inf
        while allowance > 0 and self.value < previous and not self.is_optimal(None):
            previous = self.value
            every_pair = np.transpose(np.triu_indices(n, 1))
            pairs = every_pair[rng.choice(len(every_pair), min(allowance, len(every_pair)), replace=False)]
            allowance -= len(pairs)
            neighbours = np.tile(self.best, (len(pairs), 1))
            rows = np.arange(len(pairs))[:, None]
            neighbours[rows, pairs] = neighbours[rows, pairs[:, ::-1]]
            for batch in self._batches(neighbours):
                self._offer_least(batch, instance.residual(batch), "local search")

    def _enumerate(self) -> None:
        least = math.inf
        for batch in self._batches(np.array(list(permutations(range(self.instance.free))), np.intp)):
            least = min(least, self._offer_least(batch, self.instance.residual(batch), "enumeration"))
        self._bound = self.value if self._is_exact else max(self._bound, least)

    def _batches(self, candidates: Permutation) -> list[Permutation]:
        size = max(1, _BATCH_ENTRIES // self.instance.n**2)
        return [candidates[start : start + size] for start in range(0, len(candidates), size)]

    def _offer_least(self, batch: Permutation, residuals: Matrix, method: str) -> float:
        """Keep the best of these if it is better, and return a bound on them all."""
        self.monitor.poll()
        values = patiently(self.monitor, self.instance.n, lambda: bounds.norms_below(residuals, self.norm))
        candidate = batch[values.argmin()]
        value = self.instance.value(candidate, self.norm)
        if value < self.value * (1 if self._is_exact else 1 - 1e-14):
            self.best, self.value, self.method = candidate, value, method
        return float(values.min())
