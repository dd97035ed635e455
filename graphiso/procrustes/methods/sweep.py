"""Branch and bound over all rotations of the plane or of space, thousands of cells at a time and with no solver.

A cell is a cube of quaternions q, one of whose entries is 1. The residual at its centre gives a Y of dual norm 1. The
value is at least <Y, R(q)>, which is a constant less q'K q / q'q, and that has a simple bound near the centre.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes import model
from graphiso.procrustes.methods.first_order import search_from
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Description, Norm, RotationRegion, error_share

_MAX_WORK = 3e8  # entries of residuals that are handled: a few seconds
_CELL_WORK = 300  # what a cell costs besides its residual
_MIN_CELLS = 20_000  # with fewer affordable, a solver's sharper bounds are the better buy
_CELLS_PER_NODE = 500  # cost about as much as one node of a conic solver
_BATCH = 256  # cells that are cut at once
_BATCH_ENTRIES = 50_000  # of their residuals: their parts' then take a few megabytes
_MEDIAN_STEPS = 6
_OVERSHOOT = 1.7  # of such a step; up to 2, it still descends
_NARROWEST = 2.0**-44  # a smaller cell's centre would be rounded


def sweep_rotations(run: Run, sheets: list[RotationRegion]) -> None:
    """Raise the bound and offer the best centres, if there is no other constraint and the objective suits."""
    problem, incumbent = run.problem, run.incumbent
    budget = _affordable_cells(problem)
    if run.options.max_nodes is not None:
        budget = min(budget, _CELLS_PER_NODE * run.options.max_nodes)
    if problem.manifold is None or not budget:
        return
    run.monitor.begin("sweep")
    landscape = Landscape(problem)
    side = landscape.side
    batch = min(_BATCH, _BATCH_ENTRIES // landscape.target.size + 1)
    # A row holds a cell's bound, half its width, the sign of its determinant, its chart, its centre, and the
    # translation that suits it, from which its parts go on.
    cells = np.array(
        [
            [0, 1, sheet.determinant, chart, *axis, *landscape.no_shift]
            for sheet in sheets
            for chart, axis in enumerate(np.eye(side))
        ]
    )
    floor = math.inf  # the least bound of the cells that were closed
    while len(cells) and budget > 0 and not incumbent.is_done:
        order = np.argpartition(cells[:, 0], min(batch, len(cells) - 1))
        parts, cells = _cut(cells[order[:batch]], side), cells[order[batch:]]
        budget -= len(parts)
        centres, shifts = parts[:, 4 : 4 + side], parts[:, 4 + side :]
        rotations, values, bounds = landscape.examine(centres, parts[:, 1], parts[:, 2], shifts)
        parts[:, 0] = np.fmax(parts[:, 0], bounds)
        if values.min() < incumbent.value * (1 - run.options.gap / 4):
            search_from(run, problem.manifold, [rotations[values.argmin()]], "sweep")
            incumbent.offer(problem.objective.least_squares(rotations[values.argmin()]), "sweep")
        cells = np.concatenate([cells, parts])
        is_open = (cells[:, 0] < incumbent.enough) & (cells[:, 1] > _NARROWEST)
        floor = min(floor, cells[~is_open, 0].min(initial=math.inf))
        cells = cells[is_open]
        incumbent.prove(cells[:, 0].min(initial=floor))
        run.monitor.poll(f"value {incumbent.value:.6g}, bound {incumbent.lower_bound:.6g}")
    run.record("sweep", incumbent.value)


def _affordable_cells(problem: Description) -> int:
    """0 where a cell's best scale or translation is not quickly found."""
    objective = problem.objective
    norm = objective.terms[0].norm
    if len(objective.terms) > 1 or objective.has_scale:
        return 0
    work = objective.mask.size
    if objective.has_translation and norm in (Norm.ROWS, Norm.ENTRIES, Norm.L1):
        work *= _MEDIAN_STEPS
    elif objective.has_translation and not objective.is_centring_best:
        return 0
    elif norm in (Norm.FROBENIUS, Norm.L2):
        work = min(work, (1 + math.prod(problem.shape)) * objective.mask.shape[1] ** 2)
    count = int(_MAX_WORK / (work + _CELL_WORK))
    return count if count >= _MIN_CELLS else 0


def _cut(cells: Matrix, side: int) -> Matrix:
    corners = np.array(list(itertools.product((-1.0, 1.0), repeat=side - 1)))
    steps = np.array([np.insert(corners, chart, 0, axis=1) for chart in range(side)])
    parts = np.repeat(cells[:, None], len(corners), axis=1)
    parts[:, :, 1] /= 2
    parts[:, :, 4 : 4 + side] += parts[:, :, 1:2] * steps[cells[:, 3].astype(int)]
    return parts.reshape(-1, cells.shape[1])


class Landscape:
    """The residual, centred if there is a translation, is `target` less the sum of X's entries times `images`."""

    def __init__(self, problem: Description) -> None:
        objective = problem.objective
        term = objective.terms[0]
        self.n = n = problem.shape[0]
        self.norm = term.norm
        self.spins = model.spin_forms(n, is_odd=False).reshape(n * n, -1)
        self.side = math.isqrt(self.spins.shape[1])
        self.mask = None  # of a translation that is no mean, and so is fitted for each cell
        if objective.has_translation and not objective.is_centring_best:
            self.mask = objective.mask.T / model.power_of_two(np.abs(objective.mask).max())
        self.no_shift = np.zeros(0 if self.mask is None else len(self.mask))
        parts = [term.map.target, *map(term.map.image, np.eye(n * n).reshape(-1, n, n))]
        forms = np.array([objective.centred(part) for part in parts])
        self.unit = model.length_above(forms) or 1.0
        forms /= self.unit
        ratio = model.norm_ratio(term.map.target.shape, self.norm)
        self.error = 4 * problem.rounding_within(problem.radius) / self.unit + 64 * ratio * error_share(
            forms[0].size + 64
        )
        if self.norm in (Norm.FROBENIUS, Norm.L2):  # a basis of what the columns span keeps these norms
            basis = np.linalg.qr(np.hstack(list(forms))).Q
            forms = basis.T @ forms / (1 + model.orthogonality_defect(basis))
            self.error *= 1 + len(basis.T)
        forms = forms.swapaxes(1, 2)  # with the long axis last, sums over a row's entries are quick
        self.shape = forms.shape[1:]
        self.target, self.images = forms[0].ravel(), forms[1:].reshape(n * n, -1)

    def examine(
        self, centres: Matrix, widths: Vector, determinants: Vector, shifts: Matrix
    ) -> tuple[Matrix, Vector, Vector]:
        """For each cell its centre's X, about the value there, and a bound throughout. `shifts` are improved."""
        n, side = self.n, self.side
        lengths = np.linalg.norm(centres, axis=1)
        q = centres / lengths[:, None]
        mirror = np.where(np.arange(n * n) % n == n - 1, determinants[:, None], 1.0)
        X = (q[:, :, None] * q[:, None]).reshape(len(q), -1) @ self.spins.T * mirror
        R = (self.target - X @ self.images).reshape(-1, *self.shape)
        if self.mask is None:
            values, Y = self._duals(R)
        elif self.norm is Norm.ROWS:
            values, Y = _moved_duals(R, self.mask, shifts[:, :, None])
        else:
            values, Y = _median_duals(R, self.mask, self.norm)
        Y = Y.reshape(len(q), -1)
        K = ((Y @ self.images.T * mirror) @ self.spins).reshape(-1, side, side)

        # At an angle a from q, the form is at most level + 2 slope sin a + (top - level) sin^2 a.
        pull = np.einsum("kab,kb->ka", K, q)
        level = np.einsum("ka,ka->k", pull, q)
        slope = np.linalg.norm(pull - level[:, None] * q, axis=1)
        # Across q, K has the trace -level. That and its Frobenius norm bound its top eigenvalue there.
        squares = np.einsum("kab,kab->k", K, K) * (1 + 1e-12) - level**2 * side / (side - 1) - 2 * slope**2
        top = np.sqrt(np.maximum(squares, 0) * (side - 2) / (side - 1)) - level / (side - 1)
        sines = np.minimum(math.sqrt(side - 1) * widths / lengths, 1)
        bounds = Y @ self.target - level - 2 * slope * sines - np.maximum(top - level, 0) * sines**2
        return X.reshape(-1, n, n), values * self.unit, (bounds - self.error) * self.unit

    def _duals(self, R: Matrix) -> tuple[Vector, Matrix]:
        """For transposed residuals: their norms, and for each a Y of dual norm 1 or less that nearly attains it."""
        if self.norm is Norm.ROWS:
            Y = _unit(R, axis=1)
        elif self.norm is Norm.FROBENIUS:
            Y = _unit(R.reshape(len(R), 1, -1), axis=2).reshape(R.shape)
        elif self.norm is Norm.L2:
            v = _unit(np.linalg.eigh(R @ R.swapaxes(1, 2)).eigenvectors[:, :, -1:], axis=1)
            Y = v * _unit(v.swapaxes(1, 2) @ R, axis=2)
        else:
            Y = np.sign(R)
        if self.norm in (Norm.L1, Norm.LINF):
            along, across = (2, 1) if self.norm is Norm.L1 else (1, 2)
            largest = np.abs(R).sum(axis=along, keepdims=True).argmax(axis=across, keepdims=True)
            Y *= largest == np.expand_dims(np.arange(R.shape[across]), (0, along))
        return np.einsum("kij,kij->k", Y, R), Y


def _median_duals(R: Matrix, W: Matrix, norm: Norm) -> tuple[Vector, Matrix]:
    """For "entries" and l1 with a translation: Y is the sign about each column's median, whose own entry balances."""
    order = np.divide(R, W, out=np.zeros_like(R), where=np.abs(W) > 1e-280).argsort(axis=2)
    weights = np.take_along_axis(np.abs(W)[None], order, axis=2)
    totals = weights.cumsum(axis=2)
    Y = np.empty_like(R)
    np.put_along_axis(Y, order, np.clip((2 * totals - weights - totals[:, :, -1:]) / (weights + 1e-280), -1, 1), axis=2)
    Y = _without_mean(Y * np.sign(W), W)
    sums = np.einsum("kij,kij->ki", Y, R)
    if norm is Norm.L1:
        Y *= (sums.argmax(axis=1)[:, None] == np.arange(len(W)))[:, :, None]
    largest = np.abs(Y).max(axis=(1, 2), keepdims=True) + error_share(4 * W.size) * math.sqrt(W.size)
    return sums.max(axis=1) if norm is Norm.L1 else sums.sum(axis=1), Y / np.maximum(largest, 1)


def _without_mean(Y: Matrix, W: Matrix) -> Matrix:
    """Such a Y sees nothing of a translation."""
    centred: Matrix = Y - W * (np.einsum("kij,ij->ki", Y, W) / ((W * W).sum(axis=1) + 1e-300))[:, :, None]
    return centred


def _moved_duals(R: Matrix, W: Matrix, shifts: Matrix) -> tuple[Vector, Matrix]:
    """For "rows" with a translation. Weiszfeld's steps bring Y near to having no mean, and the rest is taken out."""
    squares = W * W
    R = R - W * shifts
    lengths = _lengths(R, axis=1)
    for steps_left in reversed(range(_MEDIAN_STEPS)):
        shares = 1 / np.maximum(lengths, 1e-15)
        step = np.einsum("kij,ij,kj->ki", R, W, shares[:, 0]) / (shares[:, 0] @ squares.T + 1e-300)
        step = step[:, :, None] * (_OVERSHOOT if steps_left > 1 else 1.0)
        shifts += step
        R -= W * step
        lengths = _lengths(R, axis=1)
    Y = _without_mean(R * np.minimum(shares, 1 / lengths), W)
    longest = _lengths(Y, axis=1).max(axis=2, keepdims=True) + error_share(4 * W.size) * math.sqrt(W.size)
    return lengths.sum(axis=(1, 2)), Y / np.maximum(longest, 1)


def _lengths(R: Matrix, axis: int) -> Matrix:
    """Never zero, nor short by more than a rounding where squares underflow."""
    return np.sqrt(np.expand_dims(np.einsum("kij,kij->kj" if axis == 1 else "kij,kij->ki", R, R), axis) + 1e-280)


def _unit(R: Matrix, axis: int) -> Matrix:
    return R / _lengths(R, axis)
