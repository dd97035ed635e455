"""An argument may be of any kind that means the right thing, and one that cannot is refused with a message."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import graphiso
from graphiso import Graph, InputError, chemistry, suites
from graphiso import procrustes as pp

PATH, CYCLE = nx.path_graph(4), nx.cycle_graph(4)
FIT = pp.Problem(pp.standard(np.eye(2), 2 * np.eye(2)), "fro", pp.Orthogonal())


def kind(value):
    return type(value).__name__


class Dataset:
    """A sequence without `__iter__`, as PyTorch's are."""

    def __init__(self, *items):
        self.items = items

    def __getitem__(self, index):
        return self.items[index]

    def __len__(self):
        return len(self.items)


@pytest.mark.parametrize(
    "timeout", [Decimal(1000), Fraction(1000), np.float16(1000), np.array([1000]), 10**400], ids=kind
)
def test_a_timeout_is_any_number(timeout):
    assert FIT.solve(timeout=timeout).value == pytest.approx(2**0.5)
    assert graphiso.diff(PATH, CYCLE, timeout=timeout).distance == 1
    assert chemistry.compare("CCO", "OCC", timeout=timeout).relation == "identical"


@pytest.mark.parametrize("timeout", ["1", -(10**400), np.nan, Decimal("NaN"), np.ones(2), 1j], ids=kind)
def test_other_timeouts_are_refused(timeout):
    with pytest.raises(InputError, match="the timeout must be"):
        graphiso.is_isomorphic(PATH, CYCLE, timeout=timeout)


def test_false_asks_for_no_progress():
    assert FIT.solve(progress=False).status == "optimal"


def test_workers_may_be_a_whole_float():
    assert graphiso.classes([PATH, CYCLE, PATH], workers=2 / 2) == [[0, 2], [1]]


@pytest.mark.parametrize("ignore", [np.array(["salts", "stereo"]), Dataset("salts", "stereo")], ids=kind)
def test_what_is_ignored_is_any_sequence(ignore):
    pair = "C[C@H](N)CC.Cl", "C[C@@H](N)CC"
    comparison = chemistry.compare(*pair, ignore=ignore)
    assert comparison.relation == "identical"
    assert graphiso.verify(comparison.certificate, *pair, ignore=ignore)
    assert graphiso.classes(map(chemistry.read, pair), ignore=ignore, workers=1) == [[0, 1]]


def test_a_sequence_needs_only_getitem():
    red, blue = (Graph(1, node_attrs={"colour": [name]}) for name in ("red", "blue"))
    assert graphiso.classes(Dataset(red, blue), node_attrs=Dataset("colour"), workers=1) == [[0], [1]]
    assert graphiso.match(PATH, CYCLE, seeds=Dataset(Dataset(0, 2))).mapping[0] == 2
    assert graphiso.recover_permutation([[1, 2]], [[1, 2]], fixed=Dataset((0, 1))).permutation.tolist() == [1, 0]


@pytest.mark.parametrize("wrong", [5, None, [5], np.array(5)], ids=repr)
@pytest.mark.parametrize(
    "call",
    [
        graphiso.classes,
        graphiso.classify_files,
        graphiso.read,
        Graph.from_edges,
        lambda path: list(graphiso.read_all(path)),
        lambda pairs: list(suites.run(pairs)),
        lambda constraints: pp.Problem(pp.approximation(np.eye(2)), "fro", constraints),
    ],
)
def test_what_is_no_collection_or_path_is_refused(call, wrong):
    with pytest.raises(InputError):
        call(wrong)


def test_verify_can_insist_on_nothing_for_graphs_and_molecules_alike():
    graphs = graphiso.check(PATH, PATH).certificate, PATH, PATH
    molecules = chemistry.compare("CCO", "OCC").certificate, "CCO", "OCC"
    lenient = chemistry.compare("CCO", "OCC", ignore="stereo").certificate, "CCO", "OCC"
    assert graphiso.verify(*graphs, node_attrs=(), weight=False, ignore=())
    assert graphiso.verify(*molecules, node_attrs=(), weight=False, ignore=())
    assert not graphiso.verify(*lenient, node_attrs=(), ignore=())
    assert not graphiso.verify(*graphs, node_attrs=(), ignore="stereo")
    assert not graphiso.verify(*molecules, node_attrs="colour", ignore=())
    assert not graphiso.verify(*graphs, node_attrs=(), ignore=(), molecules=True)
    assert not graphiso.verify(*molecules, node_attrs=(), ignore=(), molecules=False)
