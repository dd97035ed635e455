"""MAT, NPZ and Matrix Market files, against SciPy."""

import struct
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from samples import saved
from scipy import sparse

from graphiso import InputError, ReadOptions, read, read_all
from graphiso.formats import arrays, matlab
from graphiso.formats.matrices import read_matrix
from graphiso.formats.source import Source

PATH = np.array([[0.0, 1, 0], [1, 0, 1], [0, 1, 0]])
ARC = np.array([[0.0, 1], [0, 0]])


def mat(variables, **options):
    return saved(lambda stream: scipy.io.savemat(stream, variables, **options))


def named(path, name):
    with closing(Source(path, ReadOptions())) as source:
        return list(arrays.read_named(source, name).edges())


@pytest.mark.parametrize("name", ["g.mat", "g.npz"])
def test_a_variable_is_picked_by_name(file, name):
    variables = {"A": PATH, "B": ARC}
    path = file(name, mat(variables) if name == "g.mat" else saved(lambda stream: np.savez(stream, **variables)))
    assert named(path, "A") == [(0, 1), (1, 2)]
    assert named(path, "B") == [(0, 1)]
    with pytest.raises(InputError, match="it holds A, B; pick one"):
        named(path, "C")


def test_only_files_of_arrays_have_variables(file):
    with pytest.raises(InputError, match="picks a variable of a MAT or NPZ file"):
        named(file("g.dot", "graph {}"), "A")


@pytest.mark.parametrize("compressed", [False, True])
def test_suitesparse(file, compressed):
    problem = {"title": "a path", "id": 7, "Zeros": sparse.csc_array(np.eye(3)), "A": sparse.csc_array(PATH)}
    path = file("g.mat", mat({"Problem": problem | {"aux": {"B": ARC}}}, do_compression=compressed))
    assert list(read(path).edges()) == named(path, "A") == named(path, "Problem.A") == [(0, 1), (1, 2)]
    assert "only Problem.A was read" in read(path).notes[0]
    assert np.array_equal(read_matrix(f"{path}#Problem.aux.B"), ARC)


def test_cells_hold_graphs_but_variables_go_first(file):
    cell = np.empty(2, object)
    cell[:] = [PATH, ARC]
    assert [graph.node_count for graph in read_all(file("g.mat", mat({"n": 2, "graphs": cell})))] == [3, 2]
    assert read(file("g.mat", mat({"graphs": cell, "A": np.eye(4)}))).node_count == 4


@pytest.mark.parametrize("size", [2, 3, 8])
def test_logical_matrices(file, size):
    matrix = np.roll(np.eye(size, dtype=bool), 1, axis=1)
    content = mat({"A": sparse.csc_array(matrix)})
    # MATLAB tags the bytes as doubles. SciPy packs up to four of them into the tag.
    tag = struct.pack("<II", 2, size) if size > 4 else struct.pack("<HH", 2, size)
    at = content.rindex(tag)
    for variant in (content, content[:at] + b"\x09" + content[at + 1 :], mat({"A": matrix})):
        assert np.array_equal(read_matrix(file("g.mat", variant)), matrix)


def test_the_byte_that_crashes_scipy(file):
    content = bytearray(mat({"A": np.eye(3)}))
    content[176] = 0
    with pytest.raises(InputError, match="type 0 where numbers should stand"):
        read(file("g.mat", bytes(content)))


def test_files_saved_by_matlab_itself():
    paths = sorted((Path(scipy.io.matlab.__file__).parent / "tests" / "data").glob("test*_[67].*.mat"))
    if not paths:
        pytest.skip("this SciPy comes without its test files")
    compared = 0
    for path in paths:
        if "hdf5" in path.name:
            continue
        with closing(Source(path, ReadOptions())) as source:
            found = matlab.read_variables(source)
        for name, ours in found.items():
            variable, *steps = name.split(".")
            theirs = scipy.io.loadmat(path)[variable]
            for step in steps:
                theirs = theirs.ravel("F")[int(step) - 1] if step.isdigit() else np.ravel(theirs)[0][step]
            if sparse.issparse(ours):
                assert np.array_equal(ours.toarray(), theirs.toarray()), (path.name, name)
            else:
                assert np.array_equal(np.moveaxis(ours, 0, -1) if ours.ndim == 3 else ours, theirs), (path.name, name)
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("dtype", [float, np.int64, np.uint64])
@pytest.mark.parametrize("layout", [np.array, sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(file, dtype, layout):
    square = np.random.default_rng(0).integers(0, 4, (5, 5)).astype(dtype)
    for matrix in (square, square + square.T, *([] if dtype is np.uint64 else [square - square.T])):
        path = file("g.mtx", saved(lambda stream, matrix=matrix: scipy.io.mmwrite(stream, layout(matrix))))
        assert np.array_equal(read_matrix(path), matrix)


@pytest.mark.parametrize("row", ["1.5", "0", "3", "nan"])
def test_matrix_market_rows_must_exist(file, row):
    with pytest.raises(InputError, match="row or column"):
        read(file("g.mtx", f"%%MatrixMarket matrix coordinate real general\n2 2 1\n{row} 2 1\n"))


def test_a_symmetric_matrix_market_file_must_be_square(file):
    with pytest.raises(InputError, match="called symmetric, but is 2 x 3"):
        read_matrix(file("m.mtx", "%%MatrixMarket matrix array real symmetric\n2 3\n1\n2\n3\n"))
