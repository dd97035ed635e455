"""Data near the ends of the range of floats, against the same problem in usual units."""

import numpy as np
import pytest
from procrustes_oracles import normal

from graphiso import InputError
from graphiso import procrustes as pp

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

A, C = normal(0, (5, 2), (5, 2))
MAPS = {
    "standard": lambda a, c: pp.standard(a * A, c * C),
    "weighted": lambda a, c: pp.weighted(a**0.5 * A, a**0.5 * np.eye(2), c * C),
    "affine": lambda a, c: pp.affine(lambda X: c * C - (a * A) @ X, (2, 2)),
}


@pytest.mark.parametrize(("a", "c"), [(1e-100, 1e100), (1e100, 1e-100), (1e305, 1e305)])
@pytest.mark.parametrize(
    ("kind", "norm", "constraints", "scale"),
    [
        ("standard", "fro", pp.Orthogonal(), True),
        ("standard", "fro", (), False),
        ("weighted", "fro", pp.Rotation(), True),
        ("affine", "rows", pp.Nonnegative(), False),
    ],
)
def test_a_scale_or_a_cone_makes_up_for_any_ratio(a, c, kind, norm, constraints, scale):
    plain, far = (
        pp.Problem(MAPS[kind](*sizes), norm, constraints, scale=scale, translation=True).solve()
        for sizes in ((1, 1), (a, c))
    )
    assert far.status == "optimal"
    assert far.value / c == pytest.approx(plain.value, rel=2e-3)
    assert far.lower_bound / c <= plain.value * (1 + 1e-12)
    residual = C - A @ (far.scale * far.X * (a / c)) - far.translation / c
    assert np.linalg.norm(np.linalg.norm(residual, axis=1), 1 if norm == "rows" else 2) == pytest.approx(far.value / c)


def test_a_target_far_beyond_the_reach_of_the_set():
    solution = pp.Problem(MAPS["standard"](1e-100, 1e100), "fro", pp.Orthogonal()).solve()
    U, _, Vt = np.linalg.svd(A.T @ C)
    assert solution.status == "optimal"
    assert pytest.approx(U @ Vt) == solution.X


@pytest.mark.parametrize(("a", "c"), [(1e-200, 1e200), (1e200, 1e-200)])
def test_an_answer_that_no_float_holds_is_refused(a, c):
    with pytest.raises(InputError, match=r"the scale would be about 1e-?\d{3}"):
        pp.Problem(MAPS["standard"](a, c), "fro", pp.Orthogonal(), scale=True).solve()
    with pytest.raises(InputError, match="X would be about"):
        pp.Problem(MAPS["standard"](a, c)).solve()
    with pytest.raises(InputError, match="too far apart"):
        pp.Problem(MAPS["standard"](a, c), "fro", pp.Orthogonal()).solve()
    with pytest.raises(InputError, match="beyond the range of a float"):
        pp.generalised([a * A, c * C], scale=True)


@pytest.mark.parametrize(
    ("unit", "target_unit", "heavy", "norm"),
    [(1e-300, 1.0, 1.0, "fro"), (1e-60, 1e-200, 1e200, "entries")],
)
def test_the_descent_survives_squares_that_underflow(unit, target_unit, heavy, norm):
    points, targets = normal(1, (6, 3), (6, 3))
    weights = [heavy, 1, 1, 1, 1, 1]
    map = pp.standard(unit * points, target_unit * targets)
    solution = pp.Problem(map, norm, pp.Rotation(), translation=True, weights=weights).solve(max_nodes=1)
    assert np.allclose(solution.X.T @ solution.X, np.eye(3))
    assert solution.lower_bound <= solution.value < np.inf
