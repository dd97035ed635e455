"""Tables of coordinates: labels, complex numbers and stacks."""

import numpy as np
import pytest
import scipy.io

from graphiso import InputError, read_matrix, write_matrix

POINTS = [[1.5, 2], [0, -3], [4, 5]]


def quietly(path, **options):
    return read_matrix(path, report=lambda *_: None, **options)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("id,x,y\n7,1.5,2\n8,0,-3\n9,4,5\n", ["7", "8", "9"]),
        ("\ufeffPoint No;x;y\r\n1;1,5;2\r\n2;0;-3\r\n3;4;5\r\n", ["1", "2", "3"]),
        ("x,y,ID\n1.5,2,1.0\n0,-3,2.0\n4,5,3.0\n", ["1.0", "2.0", "3.0"]),
        ("x,y,name\n1.5,2,a\n0,-3,b\n4,5,c\n", ["a", "b", "c"]),
        ("1.5,2,a\n0,-3,b\n4,5,c\n", ["a", "b", "c"]),
        ("1.5,2,a,left\n0,-3,b,left\n4,5,c,right\n", ["a", "b", "c"]),
        ("a,left,1.5,2\nb,left,0,-3\nc,right,4,5\n", ["a", "b", "c"]),
        ("a 1.5 2\nb 0 -3\nc 4 5\n", ["a", "b", "c"]),
        ('"x" "y"\n"a" 1.5 2\n"b" 0 -3\n"c" 4 5\n', ["a", "b", "c"]),
        ("x,y\n1.5,2\n0,-3\n4,5\n", []),
    ],
)
def test_labels_are_left_out_and_handed_over(file, text, names):
    found = []
    assert quietly(file("points.csv", text), ids=True, row_names=found.extend).tolist() == POINTS
    assert found == names


@pytest.mark.parametrize(
    ("text", "cause"),
    [("name,id,x,y\na,1,2,3\nb,2,oops,4\nc,3,5,6\n", 'column 3 holds "oops"'), ("x,y\n1,2mm\n3,4mm\n", "2mm")],
)
def test_a_bad_number_is_no_label(file, text, cause):
    with pytest.raises(InputError, match=cause):
        quietly(file("points.csv", text))


@pytest.mark.parametrize(
    "text", ["(1+2j),3\n-0.5j,(1e-1-2j)\n", "name,u,v\na,1 + 2i,3\nb,-0.5i,0.1 - 2i\n", "1+2i;3\n-0,5i;0,1-2i\n"]
)
def test_complex_tables(file, text):
    assert quietly(file("z.csv", text), allow_complex=True).tolist() == [[1 + 2j, 3], [-0.5j, 0.1 - 2j]]


@pytest.mark.parametrize("name", ["z.csv", "z.npy", "z.mat"])
def test_complex_matrices_come_back_exactly_but_only_on_request(tmp_path, name):
    Z = np.array([[1 / 3 + 2j, 3], [-1e-300j, 1e20 - 2j]])
    write_matrix(Z, tmp_path / name)
    assert np.array_equal(read_matrix(tmp_path / name, allow_complex=True), Z)
    with pytest.raises(InputError):
        read_matrix(tmp_path / name)


def test_a_row_of_totals_is_pointed_out(file):
    with pytest.warns(UserWarning, match="line 4.*totals"):
        read_matrix(file("points.csv", "name,x\na,1\nb,2\nTotal,3\n"))


def test_stacks(file, tmp_path):
    stack = np.arange(12.0).reshape(2, 3, 2)
    np.save(tmp_path / "s.npy", stack)
    scipy.io.savemat(tmp_path / "s.mat", {"S": stack.transpose(1, 2, 0)})
    long = file("s.csv", "shape,x,y\n" + "".join(f"{i // 3},{2 * i},{2 * i + 1}\n" for i in range(6)))
    for path in (tmp_path / "s.npy", tmp_path / "s.mat", long):
        assert np.array_equal(quietly(path, stack=True, ids=True), stack)
    named = file("n.csv", "specimen,landmark,x\na,tip,1\na,base,2\nb,base,4\n")
    assert np.array_equal(quietly(named, stack=True, gaps=True), [[[1], [2]], [[np.nan], [4]]], equal_nan=True)
    with pytest.raises(InputError, match="numbers of rows"):
        quietly(file("u.csv", "specimen,x,y\na,1,1\na,2,2\nb,4,4\n"), stack=True)


@pytest.mark.parametrize(
    ("text", "widths"),
    [
        ("id,x\n2,1.5\n1,0\n3,4\n", [2, 1, 1]),
        ("ID,length\n10,1.5\n25,0\n40,4\n", [2, 2, 1]),
        ("NO,ozone\n3,1.5\n3,0\n5,4\n", [2, 2, 2]),
        ("row,col\n0,7\n1,3\n2,9\n", [2, 2, 2]),
    ],
)
def test_whole_numbers_are_labels_only_on_request(file, text, widths):
    path = file("table.csv", text)
    assert [quietly(path, **ids).shape[1] for ids in ({}, {"ids": None}, {"ids": True})] == widths
