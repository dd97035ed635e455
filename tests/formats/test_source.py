"""Line ends and byte-order marks, which no reader should see."""

import networkx as nx
import pytest

from graphiso import InputError, read
from graphiso.formats.molecules.recognition import file_holds_molecules
from graphiso.formats.options import ReadOptions


@pytest.mark.parametrize(("name", "row"), [("g.csv", "n{},n{}\n"), ("g.sif", "n{} pp n{}\n")])
@pytest.mark.parametrize("size", [6, 3000])
def test_the_marks_of_joined_files_are_no_part_of_a_name(file, name, row, size):
    rows = [row.format(*edge) for edge in nx.path_graph(size).edges]
    graph = read(file(name, "".join(["\ufeff", *rows[:-2], "\ufeff", *rows[-2:]]).encode()))
    assert graph.nodes == tuple(f"n{i}" for i in range(size))


def test_molecules_are_recognised_with_the_line_ends_of_windows(file):
    path = file("water.xyz", b"3\r\nwater\r\nO 0.0 0.0 0.0\r\nH 0.96 0.0 0.0\r\nH -0.24 0.93 0.0\r\n")
    assert file_holds_molecules(str(path), ReadOptions())
    with pytest.raises(InputError, match="holds molecules"):
        read(path)
