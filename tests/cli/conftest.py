import numpy as np
import pytest

from graphiso.formats.graph6 import encode
from graphiso.suites import generators as make


@pytest.fixture
def same(datasets):
    return datasets / "petersen_a.graphml", datasets / "petersen_b.graphml"


@pytest.fixture
def different(datasets):
    return datasets / "shrikhande.graphml", datasets / "rook.graphml"


@pytest.fixture
def endless(file):
    """A pair of large multipedes, which no search of this kind finishes."""
    rng = np.random.default_rng(0)
    equations = np.concatenate([rng.permutation(900).reshape(-1, 3) for _ in range(4)]).tolist()
    graphs = make.parity_graph(equations), make.relabelled(make.parity_graph(equations, [0]), 0)
    return [file(f"{i}.s6", encode(graph, "sparse6")) for i, graph in enumerate(graphs)]
