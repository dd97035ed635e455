import numpy as np
import pytest

import graphiso
from graphiso import InputError


@pytest.mark.parametrize("name", ["X.csv", "X.npy", "X.mat", "X.csv.gz"])
def test_a_matrix_comes_back_exactly(tmp_path, name):
    matrix = [[1 / 3, -2e-300, 5], [np.nan, 1e300, 0.1]]
    graphiso.write_matrix(matrix, tmp_path / name)
    assert np.array_equal(graphiso.read_matrix(tmp_path / name, gaps=True), matrix, equal_nan=True)


@pytest.mark.parametrize(("matrix", "name"), [([[1], [2, 3]], "X.csv"), ([["one"]], "X.npy"), ([[1]], "X.png")])
def test_a_refused_matrix_leaves_no_file(tmp_path, matrix, name):
    with pytest.raises(InputError):
        graphiso.write_matrix(matrix, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("kind", "extension"), [("graph", "graphml"), ("matrix", "npy"), ("picture", "svg")])
def test_output_format(kind, extension):
    assert graphiso.output_format(f"a.{extension.upper()}", kind) == extension
    with pytest.raises(InputError, match=rf"saved as .*\.{extension}"):
        graphiso.output_format("a.doc", kind)
