"""The order of `register`'s steps, and what they have found so far."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Monitor
from graphiso.errors import InputError, TimedOutError
from graphiso.permutations.registration import branching, isometry
from graphiso.permutations.registration.bounds import invariant_bound
from graphiso.permutations.registration.clouds import Cloud, Indices, Poses, Scene, lengths
from graphiso.permutations.registration.evidence import Evidence, evidence_for
from graphiso.permutations.registration.pairing import Pairing, fitted, hasty_partners, pair_inliers, pair_up
from graphiso.permutations.registration.posing import Candidate, PoseSearch
from graphiso.permutations.registration.sets import Fit, Sets

GAP = 1e-3
"""The relative gap that counts as optimal."""

_GRACE_SECONDS = 0.4  # after the time limit, to pair the points under the best pose
_HASTY_POINTS = 500  # that are paired if even that is too short
_POLISHED_POINTS = 2000  # in all the poses that are polished when none is convincing
_QUICK_STARTS = 3
_SOME_STARTS = 5  # more, where they can add little
_FEW_POINTS = 12  # so few that one beam holds nearly every promising map
_TINY = 120  # pairings, which branching tries sooner than a beam would
_SURE_SHARE = 2 / 3  # of the points, or else
_SURE_PAIRS = 8  # beyond the dimensions: fewer coincide too easily, as in whole-number coordinates
_RIVAL = 0.8  # of the best pose's evidence
_RIVALS = 3


def _inverse(partners: Indices, count: int) -> Indices:
    inverse = np.full(count, -1)
    inverse[partners[partners >= 0]] = np.flatnonzero(partners >= 0)
    return inverse


class Run:
    """One call of `register`. What it has found stays there when the time runs out."""

    def __init__(self, sets: Sets, reach: float | None, rng: np.random.Generator, monitor: Monitor) -> None:
        self.sets = sets
        self.monitor = monitor
        self.best: Fit | None = None
        self.bound = 0.0
        self.used_reach = math.inf
        """Of the best fit, in C's units."""
        self.exact_pairings: int | None = None
        self.is_convincing = False
        self.has_rival = False
        self.has_near_rival = False
        self.mirror_fits = False
        self.timed_out = False
        self.is_sampled = False
        self._reach = reach  # None leaves it to the noise
        self._is_swapped = len(sets.C.points) < len(sets.A.points)  # the smaller set moves
        moving, fixed = (sets.C, sets.A) if self._is_swapped else (sets.A, sets.C)
        self._scene = Scene(
            moving.points, Cloud(fixed.points, monitor), sets.reflection, sets.scale, sets.rounding, rng
        )
        shift = np.clip((moving.origin - fixed.origin) / fixed.unit, -1e50, 1e50)
        ratio = np.clip([moving.unit / fixed.unit], 1e-10, 1e10)
        self._search = PoseSearch(self._scene, Poses(np.eye(len(shift))[None], shift[None], ratio))

    def solve(self) -> Fit:
        try:
            if not self._by_isomorphism():
                self._find_pose()
                self._pair()
                self._branch()
        except TimedOutError:
            self.timed_out = True
        fit = self.best or self._in_haste()
        if len(self.sets.A.points) == len(self.sets.C.points) and self.pairs_all(fit):
            self.bound = max(self.bound, invariant_bound(self.sets))
        return fit

    def pairs_all(self, fit: Fit) -> bool:
        """Whether every point of the smaller set has a partner."""
        return int((fit.permutation >= 0).sum()) == len(self._scene.moving)

    def _by_isomorphism(self) -> bool:
        self.monitor.begin("isomorphism")
        if not len(self.sets.A.points) == len(self.sets.C.points) <= isometry.MAX_POINTS:
            return False
        found = isometry.congruence(self.sets, self.monitor)
        if found is None:
            return False
        self.best = found.fit
        self.mirror_fits = found.fit is None
        self.exact_pairings = found.pairings or None
        return found.fit is not None

    def _find_pose(self) -> None:
        search = self._search
        sizes = len(self._scene.fixed), len(self._scene.moving)
        is_tiny = sizes[1] <= branching.FEW and math.perm(*sizes) <= _TINY
        quick = 1 if is_tiny else _QUICK_STARTS
        search.run(quick)
        if search.is_done:
            return
        mirror = None if self.sets.reflection or search.found[0].evidence.is_complete else self._mirrored(quick)
        is_hopeless = self.mirror_fits or (mirror is not None and mirror.is_complete)
        if not is_tiny:
            search.run(_SOME_STARTS if is_hopeless or sizes[0] <= _FEW_POINTS else None)
        if mirror is not None and _RIVAL * mirror.strength > search.found[0].evidence.strength:
            self.mirror_fits = True

    def _mirrored(self, starts: int) -> Evidence | None:
        """The evidence for a reflection, if it convinces. It tells the user why no rotation fits."""
        search = PoseSearch(replace(self._scene, reflection=True), self._search.given)
        search.run(starts)
        best = search.found[0]
        return best.evidence if best.evidence.is_convincing and np.linalg.det(best.pose.turns[0]) < 0 else None

    def _pair(self) -> None:
        self.monitor.begin("pairing")
        first, *others = found = self._search.found
        self.is_convincing = first.evidence.is_convincing
        if self.is_convincing:
            rivals = [other for other in others if self._is_rival(first, other)]
            self.has_near_rival = bool(rivals)
            chosen = [first, *rivals[:_RIVALS]]
        else:
            count = _POLISHED_POINTS // len(self._scene.fixed)
            closest = sorted(others if count else found, key=lambda other: other.evidence.mean_square)
            chosen = [first, *closest[:count]] if count else closest[:1]
        for candidate in chosen:
            self._offer(self._paired(candidate), candidate.method)
        if self.best is None:
            raise InputError(f"none of the {len(found)} poses tried brings any two points within the largest distance")

    def _is_rival(self, first: Candidate, other: Candidate) -> bool:
        moves = lengths(first.pose.apply(self._scene.moving) - other.pose.apply(self._scene.moving))
        is_elsewhere = np.median(moves) > self._scene.spacing / 2
        return bool(is_elsewhere and other.evidence.strength >= _RIVAL * first.evidence.strength)

    def _paired(self, candidate: Candidate) -> Pairing:
        scene, pose, reach = self._scene, candidate.pose, candidate.evidence.reach
        if self._reach is not None and self._reach < math.inf:
            return pair_up(scene, pose, self._reach * (float(pose.scales[0]) if self._is_swapped else 1.0))
        if not self.is_convincing or math.isinf(reach):
            return pair_up(scene, pose, math.inf)
        pairing = pair_inliers(scene, pose, reach)
        pairs = int((pairing.partners >= 0).sum())
        n, d = scene.moving.shape
        is_sure = pairs > min(_SURE_SHARE * n, d + _SURE_PAIRS) and not self.mirror_fits
        if pairs < n and (self._reach is not None or not is_sure):
            self.is_convincing = is_sure
            return pair_up(scene, pairing.pose, math.inf)
        return pairing

    def _offer(self, pairing: Pairing, method: str) -> None:
        """More pairs win, and then a smaller value."""
        if pairing.partners.max() < 0:
            return
        fit = self.sets.fit(self._permutation(pairing.partners), method)
        if self.best is not None:
            surplus = (fit.permutation >= 0).sum() - (self.best.permutation >= 0).sum()
            saving = self.best.value - fit.value
            if surplus == 0 and abs(saving) <= self.sets.resolution(fit):
                self.has_rival |= bool((fit.permutation != self.best.permutation).any())
                return
            if (surplus, saving) < (0, 0):
                return
        self.best = fit
        self.has_rival = False
        self.used_reach = pairing.reach * (fit.scale if self._is_swapped else 1.0)

    def _permutation(self, partners: Indices) -> Indices:
        return partners if self._is_swapped else _inverse(partners, len(self.sets.C.points))

    def _branch(self) -> None:
        sets, best = self.sets, self.best
        assert best is not None
        if len(self._scene.moving) > branching.MAX_POINTS or not self.pairs_all(best) or sets.is_exact(best):
            return
        self.monitor.begin("branching")
        self.bound, permutation = branching.branch(sets, best.value, self.monitor)
        if permutation is None:
            return
        fit = sets.fit(permutation, "branching")
        # With a free scale, shrinking A onto a few close points of C has a small value and no meaning.
        may_collapse = sets.scale and len(sets.A.points) < len(sets.C.points) and self.is_convincing
        sources, targets = sets.paired(permutation)
        longest = lengths(fit.scale * sources @ fit.X + fit.shift - targets).max()
        is_better = not pp.is_within_gap(best.value, fit.value, 0.0, sets.resolution(fit))
        if is_better and not may_collapse and longest <= (self._reach or math.inf):
            self.best = fit
            self.has_rival = self.has_near_rival = False
            partners = permutation if self._is_swapped else _inverse(permutation, len(sets.A.points))
            self.is_convincing = evidence_for(self._scene, fitted(self._scene, partners)).is_convincing

    def _in_haste(self) -> Fit:
        """The time ran out before any pairing."""
        scene = self._scene
        if self._search.found:
            first = self._search.found[0]
            laid = first.pose.apply(scene.moving)[0]
            self.is_convincing = first.evidence.is_convincing
            scene.fixed.monitor = Monitor(_GRACE_SECONDS)
            with suppress(TimedOutError):
                if self.is_convincing:
                    self._offer(self._paired(first), first.method)
                return self.best or self.sets.fit(self._permutation(hasty_partners(laid, scene.fixed)), first.method)
            scene.fixed.monitor = Monitor()
            step = math.ceil(len(laid) / _HASTY_POINTS)
            partners = np.full(len(laid), -1)
            partners[::step] = hasty_partners(laid[::step], scene.fixed)
            self.is_sampled = step > 1
            return self.sets.fit(self._permutation(partners), first.method)
        return self.sets.fit(self._permutation(np.arange(len(scene.moving))), "given order")
