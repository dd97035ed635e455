"""What a constraint is, and the convex ones."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, Shape, as_matrix, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.maps import call_on

if TYPE_CHECKING:
    from graphiso.procrustes.lifting import Model


class Constraint(ABC):
    """A set of matrices. Only `violation` is public; for a set of your own, use `Convex`."""

    _is_convex = True

    @abstractmethod
    def violation(self, X: Matrix) -> float:
        """How far X is from the set: zero exactly inside it."""

    @abstractmethod
    def _impose(self, model: Model) -> None: ...

    def _check(self, shape: Shape) -> None:  # noqa: B027
        """Raise `InputError` if no X of this shape makes sense here."""

    def _radius(self, shape: Shape) -> float:
        """A bound on the Frobenius norm of the members, relaxed ones included."""
        return math.inf

    def _unit(self) -> float | None:
        """The typical length of a member's column, if the set has a size of its own."""
        return None

    def _degree(self) -> int:
        """`violation` is in units of X to this power."""
        return 1

    def _project(self, X: Matrix) -> Matrix:
        """A member near X where one is easy to find, and otherwise X."""
        return X

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class Nonnegative(Constraint):
    """Every entry of X is at least 0."""

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(np.minimum(X, 0)))

    def _impose(self, model: Model) -> None:
        model.require(model.X >= 0)

    def _project(self, X: Matrix) -> Matrix:
        return np.maximum(X, 0)


class Semidefinite(Constraint):
    """X is symmetric and positive semidefinite."""

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(X - self._project(X)))

    def _impose(self, model: Model) -> None:
        model.require_symmetry()
        model.require(model.X >> 0)

    def _check(self, shape: Shape) -> None:
        require_square(self, shape)

    def _project(self, X: Matrix) -> Matrix:
        return spectral_map(X, lambda values: np.maximum(values, 0))


class Sums(Constraint):
    """The rows of X sum to `rows` and its columns to `columns`: each a number, a vector, or None for free."""

    def __init__(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> None:
        self._sums = {
            axis: as_matrix(np.ravel(sums), "the sums").ravel()
            for axis, sums in ((1, rows), (0, columns))
            if sums is not None
        }

    def violation(self, X: Matrix) -> float:
        return sum(float(np.linalg.norm(X.sum(axis) - sums)) for axis, sums in self._sums.items())

    def _impose(self, model: Model) -> None:
        for axis, sums in self._sums.items():
            model.require(model.X.sum(axis) == sums / model.unit)

    def _check(self, shape: Shape) -> None:
        for axis, sums in self._sums.items():
            if len(sums) not in (1, shape[1 - axis]):
                raise InputError(f"X is {dimensions(shape)}, so {len(sums)} {('column', 'row')[axis]} sums do not fit")


class Linear(Constraint):
    """sum(coefficients * X) is "<=", "==" or ">=" `value`."""

    def __init__(self, coefficients: ArrayLike, relation: str, value: float) -> None:
        matrix = as_matrix(coefficients, "the coefficients")
        size = float(np.linalg.norm(matrix)) or 1.0
        self._coefficients, self._relation = matrix / size, checked_relation(relation)
        self._value = as_matrix([value], "the value").item() / size

    def violation(self, X: Matrix) -> float:
        return float(excess(np.vdot(self._coefficients, X) - self._value, self._relation))

    def _impose(self, model: Model) -> None:
        model.compare(self._coefficients.ravel() @ model.x, self._relation, self._value / model.unit)

    def _interval(self) -> tuple[float, float]:
        return -math.inf if self._relation == "<=" else self._value, math.inf if self._relation == ">=" else self._value

    def _check(self, shape: Shape) -> None:
        if self._coefficients.shape != shape:
            raise InputError(
                f"the coefficients are {dimensions(self._coefficients.shape)}, but X is {dimensions(shape)}"
            )


class Convex(Constraint):
    """`function` takes X as a cvxpy expression, and returns one convex constraint on it or a list of them."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function

    def violation(self, X: Matrix) -> float:
        import cvxpy as cp

        rules = self._build(cp.Constant(X))
        with np.errstate(invalid="ignore", divide="ignore"):
            worst = max((float(np.max(rule.violation())) for rule in rules), default=0.0)
        return math.inf if math.isnan(worst) else worst

    def _impose(self, model: Model) -> None:
        model.require(*self._build(model.unit * model.X))

    def _check(self, shape: Shape) -> None:
        import cvxpy as cp

        X = cp.Variable(shape)
        for rule in self._build(X):
            if not isinstance(rule, cp.constraints.constraint.Constraint) or not rule.is_dcp():
                raise InputError(f"{type(self).__name__} needs cvxpy constraints that are convex by its rules")
            if any(variable.id != X.id for variable in rule.variables()):
                raise InputError(f"{type(self).__name__} constraints may depend on no variable but X")

    def _build(self, X: Any) -> list[Any]:
        rules = call_on(self._function, X, f"the {type(self).__name__} constraint")
        return list(rules) if isinstance(rules, list | tuple) else [rules]


class MatrixInequality(Convex):
    """The symmetric part of `function(X)`, an affine cvxpy expression, is positive semidefinite."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        super().__init__(lambda X: function(X) >> 0)


def checked_relation(relation: str) -> str:
    if relation not in ("<=", "=", "==", ">="):
        raise InputError(f'the relation must be "<=", "==" or ">=", not {relation!r}')
    return "==" if relation == "=" else relation


def excess(difference: Any, relation: str) -> Any:
    """By how much `difference` fails to stand in this relation to zero."""
    if relation == "==":
        return np.abs(difference)
    return np.maximum(difference if relation == "<=" else -difference, 0)


def require_square(constraint: Constraint, shape: Shape) -> None:
    if shape[0] != shape[1]:
        raise InputError(f"{type(constraint).__name__} needs a square X, but X is {dimensions(shape)}")


def spectral_map(X: Matrix, function: Callable[[Any], Any]) -> Matrix:
    """The symmetric part of X, with `function` applied to its rising eigenvalues."""
    values, vectors = np.linalg.eigh((X + X.T) / 2)
    result: Matrix = (vectors * function(values)) @ vectors.T
    return (result + result.T) / 2
