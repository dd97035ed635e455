import numpy as np
import pytest

import graphiso

pytest.importorskip("matplotlib")


def drawn(axes):
    return {
        line.get_label(): np.column_stack(line.get_data_3d() if axes.name == "3d" else line.get_data())
        for line in axes.lines
    }


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_a_registration_shows_its_pairs_on_each_other_and_the_rest_apart(d):
    A = np.random.default_rng(0).normal(size=(9, d))
    before, after = graphiso.plot(graphiso.register(A, A[:0:-1] + 10)).axes
    assert (after.name == "3d") == (d > 2)
    assert not np.allclose(drawn(before)["A"][:0:-1], drawn(before)["C"])
    assert np.allclose(drawn(after)["A, fitted"], drawn(after)["C"])
    assert len(drawn(after)["A, no partner"]) == 1


def test_many_shapes_show_their_mean():
    shapes = np.random.default_rng(0).normal(size=(3, 5, 2))
    shapes[0, 0] = np.nan
    fit = graphiso.procrustes.generalised(shapes)
    assert np.allclose(drawn(graphiso.plot(fit).axes[1])["mean"], fit.mean)
