"""`diff` with very many edits, with costs that forbid, and where a proof is out of reach."""

import itertools
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from edit_oracles import LABELS, least_cost, random_graph

from graphiso import EditCosts, Graph, diff, is_isomorphic
from graphiso.graph import Attributes
from graphiso.matching.edits import checking
from graphiso.matching.edits.question import Question, pairs_by_id
from graphiso.matching.edits.script import script_of


def pairs(count):
    for seed in range(count):
        rng = random.Random(seed)
        yield rng, random_graph(rng, 4, seed % 3 == 0), random_graph(rng, 4, seed % 3 == 0)


def test_many_edits_read_like_few(monkeypatch):
    for _, a, b in pairs(25):
        few = diff(a, b, **LABELS)
        with monkeypatch.context() as patch:
            patch.setattr(checking, "_MAX_LISTED", -1)
            many = pickle.loads(pickle.dumps(diff(a, b, **LABELS)))
        assert not isinstance(many.edits, tuple)
        assert tuple(many.edits) == many.edits[:] == few.edits
        assert many.edits[::-2] == few.edits[::-2]
        assert (many.summary(), many.lines(2)) == (few.summary(), few.lines(2))
        assert is_isomorphic(many.apply(a), b, **LABELS)


def test_the_check_on_arrays_misses_no_lost_edit():
    lost = set()
    for _, a, b in pairs(400):
        question = Question((a, b), Attributes(("l",), ("l",)), EditCosts(), np.full(a.node_count, -1, np.int32))
        script = script_of(question, pairs_by_id(a, b))
        assert checking.gives_second(question, script)
        for part in ("nodes", "edges", "hyperedges"):
            steps = getattr(script, part)
            for kind, places in steps._asdict().items():
                fewer = steps._replace(**{kind: np.array(places)[..., 1:]})
                if fewer.total < steps.total:
                    assert not checking.gives_second(question, script._replace(**{part: fewer}))
                    lost.add((part, kind))
    assert len(lost) >= 8


@pytest.mark.parametrize("name", ["insert_node", "delete_node", "insert_edge", "delete_edge"])
def test_a_cost_that_forbids_does_not_drown_the_others(name):
    for rng, a, b in pairs(30):
        costs = EditCosts(**{"relabel_node": rng.random(), "relabel_edge": rng.random(), name: 1e18})
        found = diff(a, b, costs=costs, **LABELS)
        assert found.optimal
        assert found.distance == pytest.approx(float(least_cost(a, b, costs)), rel=2e-9)


def test_one_swap_in_a_regular_graph_is_proved_least():
    ring, two_rings = nx.cycle_graph(600), nx.disjoint_union(nx.cycle_graph(300), nx.cycle_graph(300))
    found = diff(ring, two_rings)
    assert (found.distance, found.optimal, found.bound_method) == (4, True, "isomorphism")


def test_a_moved_loop_is_two_edits():
    a, b = (Graph(600, [*range(599), place], [*range(1, 600), place]) for place in (200, 250))
    found = diff(a, b)
    assert (found.distance, found.lower_bound) == (2, 2)


def test_a_hopeless_proof_does_not_use_up_the_timeout():
    a, b = (nx.gnm_random_graph(40, 100, seed) for seed in (0, 1))
    polls = itertools.count()

    def give_up(*_):
        if next(polls) == 2000:  # counted, so that the machine's speed plays no part
            raise KeyboardInterrupt

    found = diff(a, b, timeout=10**6, effort=0.01, progress=give_up)
    assert (found.optimal, found.stopped) == (False, None)
