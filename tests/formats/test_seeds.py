"""Tables of seeds."""

import pytest

import graphiso
from graphiso import Graph, InputError
from graphiso.formats import read_seeds


@pytest.mark.parametrize(
    ("names", "text", "pairs"),
    [
        ("xy", "a,b\na,y\nb,x\n", [("a", "y"), ("b", "x")]),
        ("ab", "a,b\na,a\nb,b\n", [("a", "a"), ("b", "b")]),
        ("ab", "a,b\nb,a\n", [("a", "b"), ("b", "a")]),
    ],
)
def test_the_header_of_a_saved_mapping_is_no_seed(names, text, pairs, file):
    assert read_seeds(file("seeds.csv", text), Graph(list("ab")), Graph(list(names)))[0] == pairs


def test_a_null_character_in_a_name():
    for call in (lambda path: read_seeds(path, Graph(1), Graph(1)), lambda path: list(graphiso.read_all(path))):
        with pytest.raises(InputError, match="null character"):
            call("a\0b")
