"""A map written as a cvxpy expression, compiled to its matrix."""

from __future__ import annotations

from collections.abc import Callable

import cvxpy as cp

from graphiso._base import Shape
from graphiso.errors import InputError
from graphiso.procrustes.conic.cones import compile_cones
from graphiso.procrustes.model import Explicit, Expression, Map, call_on


def affine(function: Callable[[Expression], Expression], shape: Shape) -> Map:
    """L(X) = function(X), for any real affine map.

    Parameters
    ----------
    function : callable
        Takes X as a cvxpy expression, and returns an affine one.
    shape : tuple of int
        Of X.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If the expression is not affine in X alone.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.affine(lambda X: X.T - 1, (1, 2))([[3, 4]]).tolist()
    [[2.0], [3.0]]
    """
    if len(shape) != 2 or min(shape) < 1:
        raise InputError(f"the shape of X must be two positive numbers, not {shape}")
    x = cp.Variable(shape[0] * shape[1])
    expression = call_on(function, cp.reshape(x, shape, order="C"), "the map")
    if not isinstance(expression, cp.Expression) or not expression.is_affine() or expression.ndim > 2:
        raise InputError("the map must return an affine cvxpy expression")
    if [variable.id for variable in expression.variables()] != [x.id] or expression.is_complex():
        raise InputError("the map must be real, and depend on X and on no other variable")
    (cone,), _ = compile_cones([cp.vec(expression, order="C") == 0], [x])
    rows = expression.shape[0] if expression.ndim else 1
    return Explicit((shape[0], shape[1]), -cone.b.reshape(rows, -1), -cone.A)
