"""The sets that constraints stand for, as the engine sees them: the base class and the convex ones.

A user's `Constraint` shows only `violation`. Its `Region` has the data and the geometry, under public names.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Shape, Vector, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model.dyadic import power_of_two
from graphiso.procrustes.model.maps import call_on
from graphiso.procrustes.model.rigour import error_share, length_above, sum_error

Cells: TypeAlias = NDArray[np.integer[Any]]
"""For each row or column, the number of its cell. The numbers count from 0."""

_DUST = 1e-3  # of X's largest entry: what a tolerance is taken of, where all the terms of a sum should be zero
_LOST = 1e-6  # of a sum: however large its terms are, rounding excuses no more
_NUDGE = 1e-6  # of X's largest entry: a step that shows a rule's slope
_CANCELLATION = 1e-15  # what rounding leaves of terms that cancel


class Region(ABC):
    """A set of matrices."""

    is_convex = True
    is_cone = False  # whether each positive multiple of a member is one too
    unit: float | None = None  # the typical length of a member's column, if the set has a size of its own

    @abstractmethod
    def violation(self, X: Matrix) -> float:
        """How far X is from the set: zero exactly inside it."""

    def holds(self, X: Matrix, tolerance: float) -> bool:
        """Whether the violation is at most `tolerance` on the set's own scale. A cone has none, and takes X's."""
        return self.violation(X) <= tolerance * (self.unit or length_above(X))

    def check(self, shape: Shape) -> None:  # noqa: B027
        """Raise `InputError` if no X of this shape makes sense here."""

    def radius(self, shape: Shape) -> float:
        """A bound on the Frobenius norm of the members, relaxed ones included."""
        return math.inf

    def least_radius(self, shape: Shape) -> float:
        """At most the Frobenius norm of any member."""
        return 0.0

    def extents(self, shape: Shape) -> Any:
        """A bound on the size of each entry of a member: one number, or an array that broadcasts to X."""
        return self.radius(shape)

    def project(self, X: Matrix) -> Matrix:
        """A member near X where one is easy to find, and otherwise X."""
        return X


class NonnegativeRegion(Region):
    is_cone = True

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(np.minimum(X, 0)))

    def project(self, X: Matrix) -> Matrix:
        return np.maximum(X, 0)


class SymmetricRegion(Region):
    is_cone = True

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(X - X.T)) / 2

    def check(self, shape: Shape) -> None:
        require_square("Symmetric", shape)

    def project(self, X: Matrix) -> Matrix:
        return (X + X.T) / 2


class SemidefiniteRegion(Region):
    is_cone = True

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(X - self.project(X)))

    def check(self, shape: Shape) -> None:
        require_square("Semidefinite", shape)

    def project(self, X: Matrix) -> Matrix:
        return spectral_map(X, lambda values: np.maximum(values, 0))


class SumsRegion(Region):
    """X.sum(axis) equals `sums_along[axis]`."""

    def __init__(self, sums_along: dict[int, Vector]) -> None:
        self.sums_along = sums_along

    def violation(self, X: Matrix) -> float:
        return sum(float(np.linalg.norm(X.sum(axis) - sums)) for axis, sums in self.sums_along.items())

    def holds(self, X: Matrix, tolerance: float) -> bool:
        for axis, sums in self.sums_along.items():
            is_lost = (sums != 0) & (np.abs(X.sum(axis) - sums) > _LOST * np.abs(sums))
            if is_lost.any() or not _sums_hold(X, axis, "==", sums, tolerance, X):
                return False
        return True

    def project(self, X: Matrix) -> Matrix:
        for axis, sums in self.sums_along.items():
            X = X - np.expand_dims(X.sum(axis) - sums, axis) / X.shape[axis]
        return X

    def least_radius(self, shape: Shape) -> float:
        radii = [np.abs(sums).max() / math.sqrt(shape[axis]) for axis, sums in self.sums_along.items()]
        return float(max(radii, default=0.0)) * (1 - error_share(2))

    def check(self, shape: Shape) -> None:
        for axis, sums in self.sums_along.items():
            if len(sums) not in (1, shape[1 - axis]):
                line = "column" if axis == 0 else "row"
                raise InputError(f"X is {dimensions(shape)}, so {len(sums)} {line} sums do not fit")


class LinearRegion(Region):
    """sum(coefficients * X) stands in `relation` to `value`, both scaled without rounding.

    A violation is a distance.
    """

    def __init__(self, coefficients: Matrix, relation: str, value: float) -> None:
        size = float(power_of_two(length_above(coefficients)))
        self.coefficients = coefficients / size
        self.relation = relation
        self.value = value / size
        self.is_whole = np.array_equal(coefficients, np.rint(coefficients)) and value == np.rint(value)

    @property
    def interval(self) -> tuple[float, float]:
        """The values that the sum may take."""
        low = -math.inf if self.relation == "<=" else self.value
        high = math.inf if self.relation == ">=" else self.value
        return low, high

    def violation(self, X: Matrix) -> float:
        amount = float(excess(np.vdot(self.coefficients, X) - self.value, self.relation))
        return amount / (float(np.linalg.norm(self.coefficients)) or 1.0)

    def holds(self, X: Matrix, tolerance: float) -> bool:
        terms = self.coefficients * X
        if self.is_whole and is_binary(X):
            return not excess(math.fsum([*terms.ravel(), -self.value]), self.relation)
        return _sums_hold(terms, None, self.relation, self.value, tolerance, X)

    def project(self, X: Matrix) -> Matrix:
        difference = np.vdot(self.coefficients, X) - self.value
        if not excess(difference, self.relation) or not self.coefficients.any():
            return X
        return X - self.coefficients * (difference / np.vdot(self.coefficients, self.coefficients))

    def least_radius(self, shape: Shape) -> float:
        return float(excess(-self.value, self.relation))  # the coefficients are no longer than 1

    def check(self, shape: Shape) -> None:
        if self.coefficients.shape != shape:
            raise InputError(
                f"the coefficients are {dimensions(self.coefficients.shape)}, but X is {dimensions(shape)}"
            )


class PatternRegion(Region):
    """X is zero wherever it is not `allowed`."""

    is_cone = True

    def __init__(self, allowed: NDArray[np.bool_]) -> None:
        self.allowed = allowed

    def violation(self, X: Matrix) -> float:
        return float(np.abs(X[~self.allowed]).max(initial=0.0))

    def check(self, shape: Shape) -> None:
        if self.allowed.shape != shape:
            raise InputError(f"the pattern is {dimensions(self.allowed.shape)}, but X is {dimensions(shape)}")


class CellsRegion(PatternRegion):
    """The pattern that joins only rows and columns of the same cell."""

    def __init__(self, row_cells: Cells, column_cells: Cells) -> None:
        super().__init__(np.equal.outer(row_cells, column_cells))
        self.row_cells = row_cells
        self.column_cells = column_cells


class CvxpyRegion(Region):
    """Whatever a user's `function` requires of X. Messages call it by `name`."""

    def __init__(self, function: Callable[[Any], Any], name: str) -> None:
        self.function = function
        self.name = name

    def rules(self, X: Any) -> list[Any]:
        """The cvxpy constraints on the expression X."""
        rules = call_on(self.function, X, f"the {self.name} constraint")
        return list(rules) if isinstance(rules, list | tuple) else [rules]

    def violation(self, X: Matrix) -> float:
        import cvxpy as cp

        rules = self.rules(cp.Constant(X))
        with np.errstate(invalid="ignore", divide="ignore"):
            worst = max((float(np.max(self._violations(rule))) for rule in rules), default=0.0)
        return math.inf if math.isnan(worst) else worst  # NaN: X is outside the domain of some atom

    def holds(self, X: Matrix, tolerance: float) -> bool:
        """Each entry of a rule is judged on its own scale, so that a large constant excuses nothing elsewhere."""
        import cvxpy as cp

        rules = self.rules(cp.Constant(X))
        # Beside a large eigenvalue, a small negative one is lost until the matrix is scaled.
        if not any(isinstance(rule, cp.constraints.PSD) for rule in rules) and self.violation(X) == 0:
            return True
        nudge = np.random.default_rng(0).uniform(0.5, 1, X.shape) * _NUDGE * np.abs(X).max()
        others = (self.rules(cp.Constant(point)) for point in (X + nudge, 0 * X))
        with np.errstate(all="ignore"):
            for rule, nudged, at_zero in zip(rules, *others, strict=True):
                allowed = _allowances(rule, nudged, at_zero, tolerance)
                if isinstance(rule, cp.constraints.PSD):
                    if not _is_nearly_semidefinite(_sides(rule)[0], allowed):
                        return False
                    continue
                if is_binary(X) and _compares_whole_numbers(rule):
                    allowed = np.zeros_like(allowed)
                if not (self._violations(rule) <= allowed).all():
                    return False
        return True

    def check(self, shape: Shape) -> None:
        import cvxpy as cp

        X = cp.Variable(shape)
        for rule in self.rules(X):
            if not isinstance(rule, cp.constraints.constraint.Constraint) or not rule.is_dcp():
                raise InputError(f"{self.name} needs cvxpy constraints that are convex by its rules")
            if any(variable.id != X.id for variable in rule.variables()):
                raise InputError(f"{self.name} constraints may depend on no variable but X")

    def _violations(self, rule: Any) -> Matrix:
        """For some cones cvxpy solves a program with its default solver, which may be a MOSEK without a licence."""
        import cvxpy as cp

        if isinstance(rule, cp.ExpCone):
            return _outside_exponential_cone(*_sides(rule))
        try:
            return np.asarray(rule.residual if _is_comparison(rule) else rule.violation(), float)
        except Exception as error:  # MOSEK's errors are not cvxpy's
            kind = type(rule).__name__
            raise InputError(f"cvxpy cannot evaluate the {kind} in the {self.name} constraint: {error}") from None


def excess(difference: Any, relation: str) -> Any:
    """By how much `difference` fails to stand in this relation to zero."""
    if relation == "==":
        return np.abs(difference)
    return np.maximum(difference if relation == "<=" else -difference, 0)


def _sums_hold(terms: Matrix, axis: int | None, relation: str, value: Any, tolerance: float, X: Matrix) -> bool:
    """A sum's scale is its `value`. If that is zero, it is the size of its terms, or of the dust in X."""
    sizes = np.abs(terms).sum(axis) + _DUST * np.abs(X).max()
    allowed = tolerance * np.where(value == 0, sizes, np.abs(value)) + sum_error(terms, axis)
    return bool((excess(terms.sum(axis) - value, relation) <= allowed).all())


def _outside_exponential_cone(x: Matrix, y: Matrix, z: Matrix) -> Matrix:
    """How far it is to y exp(x / y) <= z by the shortest of three ways: to the face y = 0, up in z, or down in x."""
    to_face = np.sqrt(np.maximum(x, 0) ** 2 + y**2 + np.minimum(z, 0) ** 2)
    with np.errstate(all="ignore"):
        up = np.where(y > 0, y * np.exp(x / y) - z, np.inf)
        down = np.where((y > 0) & (z > 0), x - y * np.log(z / y), np.inf)
    return np.maximum(np.min([to_face, up, down], axis=0), 0)


def _sides(rule: Any) -> list[Matrix]:
    values = (side.value for side in rule.args)
    return [np.asarray(value.toarray() if hasattr(value, "toarray") else value, float) for value in values]


def _is_comparison(rule: Any) -> bool:
    from cvxpy import constraints

    kinds = constraints.Inequality, constraints.Equality, constraints.NonNeg, constraints.NonPos, constraints.Zero
    return isinstance(rule, kinds)


def _compares_whole_numbers(rule: Any) -> bool:
    return _is_comparison(rule) and all(np.array_equal(side, np.rint(side)) for side in _sides(rule))


def _sizes(rule: Any, sides: list[Matrix]) -> Matrix:
    """For each side, its size in each of the conditions that the rule makes."""
    import cvxpy as cp

    sizes = [np.where(np.isfinite(side), np.abs(side), 0.0) for side in sides]
    if isinstance(rule, cp.SOC) and sizes[1].ndim == 2:
        sizes = [sizes[0].ravel(), sizes[1].max(axis=rule.axis)]
    elif not (_is_comparison(rule) or isinstance(rule, cp.constraints.PSD | cp.ExpCone)):
        sizes = [size.max() for size in sizes]
    return np.array(np.broadcast_arrays(*sizes))


def _allowances(rule: Any, nudged: Any, at_zero: Any, tolerance: float) -> Matrix:
    """An entry's scale is its smallest constant, or else how much it changes as X moves by its own size."""
    moves = [moved - side for side, moved in zip(_sides(rule), _sides(nudged), strict=True)]
    change = _sizes(rule, moves).max(axis=0) / _NUDGE
    constants = _sizes(rule, _sides(at_zero))
    smallest = np.where(constants > 0, constants, math.inf).min(axis=0)
    scale = np.where(np.isfinite(smallest), smallest, np.minimum(change, constants.max() or math.inf))
    return np.asarray(tolerance * scale + _CANCELLATION * change)


def _is_nearly_semidefinite(M: Matrix, allowed: Matrix) -> bool:
    """Whether M is semidefinite once each diagonal entry has gained what it is allowed."""
    gains = np.diagonal(np.maximum(allowed, _CANCELLATION * M), axis1=-2, axis2=-1)
    gains = np.where(gains > 0, gains, allowed.max(axis=-1))  # for a diagonal entry that is always zero
    roots = np.sqrt(np.where(gains > 0, gains, allowed.max() or 1.0))
    scaled = (M + M.swapaxes(-1, -2)) / 2 / roots[..., None] / roots[..., None, :]
    return bool(np.isfinite(scaled).all() and np.linalg.eigvalsh(scaled).min() >= -1)


def is_binary(X: Matrix) -> bool:
    """Whether X holds only 0, 1 and -1, so that neither it nor its products with the data are rounded."""
    return bool(np.isin(X, (-1, 0, 1)).all())


def require_square(name: str, shape: Shape) -> None:
    if shape[0] != shape[1]:
        raise InputError(f"{name} needs a square X, but X is {dimensions(shape)}")


def spectral_map(X: Matrix, function: Callable[[Any], Any]) -> Matrix:
    """The symmetric part of X, with `function` applied to its rising eigenvalues."""
    values, vectors = np.linalg.eigh((X + X.T) / 2)
    result: Matrix = (vectors * function(values)) @ vectors.T
    return (result + result.T) / 2
