"""Time limits, progress, pickling and notebooks."""

import pickle

import networkx as nx
import pytest

import graphiso
from graphiso import Graph, TimedOutError
from graphiso.suites import generators as make


def test_is_isomorphic_reports_from_within_the_search_and_can_be_stopped():
    a, b = (make.latin_square(make.random_latin_square(24, seed, 40)) for seed in (0, 1))
    reports = []
    graphiso.is_isomorphic(a, b, progress=lambda *report: reports.append(report))
    assert len(reports) > 1
    with pytest.raises(TimedOutError):
        graphiso.is_isomorphic(a, b, timeout=0)


def test_endless_isomorphisms_end_with_the_time_limit():
    with pytest.raises(TimedOutError):
        sum(1 for _ in graphiso.isomorphisms(Graph(30), Graph(30), timeout=0.05))


def test_a_group_can_be_pickled_and_shown():
    group = graphiso.automorphisms(nx.petersen_graph())
    copy = pickle.loads(pickle.dumps(group))
    assert (copy.order, list(copy), copy.cycles) == (120, list(group), group.cycles)
    assert "order 120" in copy._repr_html_()


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("heads", [[1, 2, 3, 4, 5, 0], [1, 2, 0, 4, 5, 3]])
def test_a_pickled_result_still_gives_its_certificate(weight, heads):
    a, b = (Graph(6, range(6), own, edge_attrs={"w": [1] * 6}) for own in ([5, 0, 1, 2, 3, 4], heads))
    result = graphiso.check(a, b, weight=weight, progress=lambda *_: None)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.verdict == result.verdict
    assert graphiso.verify(copy.certificate, a, b)
    assert pickle.loads(pickle.dumps(copy)).certificate == copy.certificate


def test_a_molecules_key_has_a_time_limit():
    pytest.importorskip("rdkit")
    assert graphiso.chemistry.canonical_key("CCO", timeout=60) == graphiso.chemistry.canonical_key("OCC")
    with pytest.raises(TimedOutError):
        graphiso.chemistry.canonical_key("CCO", timeout=0)
