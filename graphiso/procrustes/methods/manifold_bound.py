"""What one point on the orthogonal or oblique manifold proves about all the others."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.model import Description, Fit, Norm, Products, error_share, length_above, product_error

_SPARE = 1 + 1e-9  # covers the rounding in a loss that is a few sums and products of positive numbers
_SLIGHT = 1e-7  # of the squared value: a larger loss to rounding is worth exact arithmetic
_MAX_GENERAL = 400  # entries of X, up to which the curvature of any map is worth a dense decomposition


class _Curvature(NamedTuple):
    """||image(D)||^2 >= tr(K D'D), for a K within `error` of this one. If `of_rows`, D D' takes the place of D'D."""

    K: Matrix
    error: float
    of_rows: bool


class ManifoldBound:
    def __init__(self, problem: Description, manifold: model.Region) -> None:
        self.problem = problem
        self.objective = problem.objective
        self.is_oblique = isinstance(manifold, model.ObliqueRegion)
        self.manifold = manifold
        self.radius = manifold.radius(problem.shape)

    def linear(self, duals: Sequence[Matrix]) -> float:
        """A norm is at least its inner product with any Y of dual norm 1, and that is linear in X."""
        objective = self.objective
        if objective.has_scale:
            return 0.0
        pairs = list(zip(objective.terms, [objective.centred(duals[0]), *duals[1:]], strict=True))
        shrink = max(model.dual_norm_above(Y, term.norm) / term.weight for term, Y in pairs)
        # Centring leaves an error in proportion to Y as it was before.
        shrink += objective.rounding_share * length_above(duals[0]) * duals[0].size / objective.terms[0].weight
        pull = sum(term.map.adjoint(Y) for term, Y in pairs)
        if self.is_oblique:
            support = float(model.sum_above([length_above(column) for column in np.transpose(pull)]))
        elif isinstance(self.manifold, model.RotationRegion):
            support = self.manifold.support_above(np.asarray(pull))
        else:
            support = model.dual_norm_above(np.asarray(pull), Norm.L2)
        offered = float(model.sum_below(np.concatenate([(Y * term.map.target).ravel() for term, Y in pairs])))
        return (offered - support) / (shrink or math.inf) * (1 - error_share(4)) - self._rounding

    def quadratic(self, fit: Fit) -> float:
        """For the Frobenius norm. It is the value itself wherever the multipliers at `fit` make the problem convex.

        Let Z = scale * X, D the step to another such matrix, and G = Z S + E the pull of the residual R, with S
        symmetric. The constraints turn <Z S, D> into a square, so the value there is, squared and but for rounding,
        at least ||R||^2 + tr((S + K) D'D) - 2 <E, D>.
        """
        objective = self.objective
        if not objective.is_frobenius or not fit.scale:
            return 0.0
        Z = fit.scale * fit.X
        R, slip = objective.enclosed_residual(Fit(Z, 1.0, fit.translation))
        G = objective.terms[0].map.adjoint(R)
        error = objective.rounding_share * self._absolute_gain * length_above(R)
        loss = min(
            self._loss(Z.T, G.T, error, fit.scale, form) if form.of_rows else self._loss(Z, G, error, fit.scale, form)
            for form in self._curvatures
        )
        return model.root_below(float(model.sum_below(np.r_[(R * R).ravel(), -loss * _SPARE]))) - 2 * slip * _SPARE

    def over_permutations(self, P: Matrix) -> float:
        """For the Frobenius norm, from prices that show P to have the largest inner product with the target's pull."""
        objective = self.objective
        C, slip = objective.enclosed_residual(Fit(np.zeros(P.shape)))
        G = objective.terms[0].map.adjoint(C)
        rows = P.argmax(axis=0)
        gains = G - G[rows, np.arange(len(G))]
        prices = np.zeros(len(G))
        for _ in range(len(G)):  # Bellman and Ford
            raised = np.maximum(prices, (gains + prices[rows]).max(axis=1))
            if (raised <= prices * (1 + 1e-15)).all():
                break
            prices = raised
        support = float(model.sum_above(np.r_[prices, (G - prices[:, None]).max(axis=0)]))
        support += objective.rounding_share * self._absolute_gain * length_above(C) * self.radius
        image = max(float(model.sum_below([*form.K.diagonal(), -len(G) * form.error])) for form in self._curvatures)
        terms = [-2 * support, image]
        if objective.has_scale:
            terms = [-(max(support, 0.0) ** 2) / image * (1 + error_share(2)) if image > 0 else -math.inf]
        return model.root_below(float(model.sum_below(np.r_[(C * C).ravel(), terms]))) - 2 * slip * _SPARE

    def _loss(self, Z: Matrix, G: Matrix, error: float, scale: float, curvature: _Curvature) -> float:
        n = Z.shape[1]
        S = (Z.T @ G + G.T @ Z) / (2 * scale**2)
        S = np.diag(S.diagonal()) if self.is_oblique else (S + S.T) / 2
        drift = Z.T @ Z - scale**2 * np.eye(n)
        drift = np.abs(drift) + product_error(Z.T, Z) + error_share(1) * scale**2 * np.eye(n)
        if self.is_oblique:
            drift = np.diag(drift.diagonal())
        visible = length_above(G) / self._absolute_gain  # at most the value
        if self.objective.is_small and np.vdot(np.abs(S), drift) > _SLIGHT * visible * visible:
            exact = model.Dyadic.of(Z)
            drift = np.abs((exact.T @ exact - model.Dyadic.of(scale * np.eye(n)) * model.Dyadic.of(scale)).rounded())
            drift = np.diag(drift.diagonal()) if self.is_oblique else drift
        slope = length_above(G - Z @ S) + length_above(product_error(Z, S)) + error
        loss = float(np.vdot(np.abs(S), drift))
        largest = 1.0
        if self.objective.has_scale:  # tr(S) (s^2 - scale^2) is left over, and |s - scale| is about ||D|| / sqrt(n)
            largest = self._largest_scale(curvature)
            trace = abs(np.trace(S)) + model.sum_error(S.diagonal())
            slope += (largest + scale) * trace / math.sqrt(n)
            loss += (largest + scale) * trace * length_above(drift) / scale
        step = largest + math.sqrt(scale**2 + length_above(drift))  # bounds D's columns, and if orthogonal its norm
        H = S + curvature.K
        slack = curvature.error + error_share(1) * length_above(H)
        least = model.eigenvalue_below(H, slack)
        if least > 0:
            return loss + min(slope / least * slope, 2 * slope * step * math.sqrt(n))
        # Where H bends down, D can gain only as much as its length allows.
        if self.is_oblique:
            F = np.diag(np.sqrt(np.maximum(-H.diagonal(), 0)))
        else:
            values, vectors = np.linalg.eigh(H)
            F = vectors * np.sqrt(np.maximum(-values, 0))
        rest = model.eigenvalue_below(H + F @ F.T, 2 * slack + 2 * length_above(product_error(F, F.T)))
        bend = min(-least * n, length_above(F) ** 2 + max(0.0, -rest) * n)
        total = loss + bend * step**2 + 2 * slope * step * math.sqrt(n)
        return math.inf if math.isnan(total) else total

    def _largest_scale(self, curvature: _Curvature) -> float:
        """At its best scale, no image is longer than the target."""
        K, error = curvature.K, curvature.error
        least = len(K) * model.eigenvalue_below(K, error)
        if not self.is_oblique:
            least = float(model.sum_below([*K.diagonal(), -len(K) * error]))
        target, slip = self.objective.enclosed_residual(Fit(np.zeros(self.problem.shape)))
        return (length_above(target) + slip) / math.sqrt(least) * _SPARE if least > 0 else math.inf

    @cached_property
    def _curvatures(self) -> list[_Curvature]:
        return list(self._each_curvature())

    def _each_curvature(self) -> Iterator[_Curvature]:
        objective = self.objective
        map = objective.terms[0].map
        m, n = self.problem.shape
        sides = [False] if self.is_oblique or m > n else [True] if m < n else [True, False]
        is_plain = isinstance(map, Products) and len(map.pairs) == 1 and map.mask is None
        if not (isinstance(map, Products) and is_plain):
            least = objective.least_gain**2 * (1 - error_share(1)) if m * n <= _MAX_GENERAL else 0.0
            yield from (_Curvature(least * np.eye(m if of_rows else n), 0.0, of_rows) for of_rows in sides)
            return
        A, B = map.pairs[0]
        slip = 0.0
        if objective.has_translation:
            A = np.eye(m) if A is None else A
            A = A - A.mean(axis=0)
            slip = error_share(2 * len(A)) * length_above(A)
            A = A - A.mean(axis=0)
        factors = [(A, slip, m), (None if B is None else B.T, 0.0, n)]
        for of_rows in sides:
            (own, own_slip, side), (other, other_slip, _) = factors if of_rows else factors[::-1]
            least = 1.0 if other is None else model.least_singular_value(other, other_slip) ** 2 * (1 - error_share(1))
            if own is None:
                yield _Curvature(least * np.eye(side), 0.0, of_rows)
            else:
                error = length_above(product_error(own.T, own)) + own_slip * (2 * length_above(own) + own_slip)
                yield _Curvature(least * (own.T @ own), least * error * _SPARE, of_rows)

    @cached_property
    def _absolute_gain(self) -> float:
        return self.objective.absolute_maps[0].gain() or 1.0

    @cached_property
    def _rounding(self) -> float:
        return 2 * self.problem.rounding_within(self.radius)
