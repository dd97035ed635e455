"""No edge of a small graph runs through a node that it does not end at."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path

import graphiso
from graphiso.reports.geometry import Router


def crossings(figure):
    """How often a drawn edge enters a third disc, as Matplotlib sees its own paths."""
    count = 0
    for axes in figure.axes:
        discs = [patch for patch in axes.patches if isinstance(patch, Circle) and patch.get_fill()]
        outlines = [Path.circle(disc.center, disc.radius) for disc in discs]
        arrows = [patch.get_path() for patch in axes.patches if isinstance(patch, FancyArrowPatch)]
        for path in arrows + [line.get_path() for line in axes.lines]:
            start, end = path.vertices[0], path.vertices[-1]
            for disc, outline in zip(discs, outlines, strict=True):
                is_its_end = min(np.linalg.norm([start, end] - disc.center, axis=1)) < 1.1 * disc.radius
                # Paths are flattened into pieces of about one unit, so they are enlarged first.
                large = [Path(1000 * own.vertices, own.codes) for own in (path, outline)]
                count += not is_its_end and large[0].intersects_path(large[1], filled=False)
    return count


GRAPHS = {
    "petersen": nx.petersen_graph(),
    "complete": nx.complete_graph(7),
    "random": nx.gnm_random_graph(16, 32, seed=1),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_edges_keep_clear_of_other_nodes(name):
    graph = GRAPHS[name]
    assert crossings(graphiso.plot(graphiso.automorphisms(graph))) == 0
    assert crossings(graphiso.plot(graphiso.diff(graph, graph))) == 0


def test_so_do_the_edges_that_only_the_second_graph_has():
    assert crossings(graphiso.plot(graphiso.match(nx.path_graph(6), nx.complete_graph(6)))) == 0


def test_parallel_edges_go_round_a_node_on_different_ways():
    router = Router({node: np.array([x, 0.0]) for node, x in zip("abc", (-0.5, 0, 0.5), strict=True)}, 0.08)
    assert router.bend("a", "b") == 0
    middles = [router.bend("a", "c") / 2, -router.bend("c", "a") / 2, router.bend("a", "c") / 2]
    assert min(map(abs, middles)) > 0.08
    assert np.diff(sorted(middles)).min() > 0.04


@pytest.mark.parametrize("solve", [graphiso.check, graphiso.diff])
def test_a_loop_lies_on_no_edge(solve):
    graph = nx.cycle_graph(5)
    graph.add_edges_from((v, v) for v in range(5))
    axes = graphiso.plot(solve(graph, nx.cycle_graph(5))).axes[0]
    circles = [patch for patch in axes.patches if isinstance(patch, Circle)]
    nodes = np.array([circle.center for circle in circles if circle.get_fill()])
    loops = [circle for circle in circles if not circle.get_fill()]
    assert len(loops) == 5
    points = np.vstack([np.linspace(nodes[v], nodes[w], 200) for v, w in nx.cycle_graph(5).edges])
    for loop in loops:
        assert np.linalg.norm(points - loop.center, axis=1).min() > loop.radius
