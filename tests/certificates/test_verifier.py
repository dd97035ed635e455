"""A certificate holds only for its own graphs and attributes, and only with a true mapping or count."""

import pytest

from graphiso import Graph, check, verify
from graphiso.certificates.document import issue, sealed
from graphiso.graph import NO_ATTRIBUTES, name_attributes
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

FRUCHT_LIKE = make.random_regular(12, 3, 0)


def test_other_graphs_and_other_attributes():
    a, b = (Graph(3, node_attrs={"colour": colours}) for colours in ("rrg", "rgg"))
    coloured, plain = check(a, b, node_attrs="colour").certificate, check(a, b).certificate
    assert "other order" in verify(coloured, b, a).reason
    assert "other graphs" in verify(coloured, a, a).reason
    assert "other graphs" in verify(plain, a, make.cycle(3)).reason
    assert "attributes" in verify(plain, a, b, node_attrs="colour").reason
    assert verify(coloured, a, b, node_attrs="colour")
    assert not verify(sealed(coloured | {"node_attrs": []}), a, b)
    assert (
        "attributes differ"
        in verify(issue("isomorphic", a, b, name_attributes("colour", ()), mapping=[0, 1, 2]), a, b).reason
    )


@pytest.mark.parametrize("mapping", [[0, 1, 2, 3, 5, 4], [0, 0, 2, 3, 4, 5], [0, 1, 2], [0, 1, 2, 3, 4, -1], None])
def test_false_mappings(mapping):
    graph = make.cycle(6)
    assert not verify(issue("isomorphic", graph, graph, NO_ATTRIBUTES, mapping=mapping), graph, graph)


@pytest.mark.parametrize("count", ["nodes", "edges", "degrees", "luck"])
def test_false_counts(count):
    a, b = FRUCHT_LIKE, relabelled(FRUCHT_LIKE, 0)
    assert not verify(issue("not-isomorphic", a, b, NO_ATTRIBUTES, count=count), a, b)
