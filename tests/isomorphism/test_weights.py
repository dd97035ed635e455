"""The solver's arithmetic on weights, against dense matrices of fractions and against the verifier's."""

from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs

from graphiso.certificates.weights import Weights
from graphiso.graph import NO_ATTRIBUTES
from graphiso.isomorphism.weights import WeightMatrices

WEIGHTS = st.sampled_from([None, 0, 1, -2, 0.1, 0.3, 1.1, 1e-300, 1e300, Fraction(1, 3)])


def dense(graph):
    A = np.zeros((graph.node_count, graph.node_count), object)
    for v, w, directed, weight in zip(graph.sources, graph.targets, graph.directed, graph.edge_attrs["w"], strict=True):
        for place in {(v, w)} if directed else {(v, w), (w, v)}:
            A[place] += Fraction(1 if weight is None else weight)
    return A


@given(graphs(hyper=False), st.sampled_from([0.0, 0.2, 1.0]), st.data())
@settings(max_examples=150)
def test_errors_are_exact_and_bands_are_the_verifiers(graph, gamma, data):
    column = st.lists(WEIGHTS, min_size=graph.edge_count, max_size=graph.edge_count)
    a, b = (graph.replace(edge_attrs={"w": data.draw(column)}) for _ in "ab")
    order = np.array(data.draw(st.permutations(range(graph.node_count))), int)
    moved = b.reordered(order)
    weights = WeightMatrices(a, moved, "w", gamma)
    errors = [Fraction(error, weights.scale) for error in weights.column_errors(np.argsort(order))]
    assert errors == abs(dense(a) - dense(b)).sum(axis=0).tolist()
    assert Fraction(weights.gamma, weights.scale) == gamma
    assert weights.banded(NO_ATTRIBUTES) == Weights(a, moved, "w", gamma).banded(NO_ATTRIBUTES)
