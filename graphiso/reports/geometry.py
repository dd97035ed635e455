"""Where nodes lie and how edges run, so that no edge seems to end at a node that it only passes.

Nodes are first moved out of the edges' way, as far as there is room. An edge that still meets one curves round it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import combinations
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial.distance import pdist

from graphiso._base import Matrix, Vector
from graphiso.graph import Node

Places: TypeAlias = Mapping[Node, Vector]
"""Within the square from -1 to 1."""
Links: TypeAlias = Collection[tuple[Node, Node]]

FRAME = 1.15  # half the side of the square that is shown
_LOOP_ANGLES = np.radians(np.arange(90, 450, 30))  # at which a loop may stand, from the top
_LOOP_CLEAR = 0.4  # the cosine of an angle at which an edge is well clear of a loop
_STARTS = 4  # of a layout, since one start often ends twisted
_FEW = 20  # nodes, up to which those starts are cheap
_MAX_CLEARED = 20_000  # pairs of a node and an edge; a graph with more has no room to clear
_WIDEST_BERTH = 0.19  # from a node's centre to an edge: about two radii of the largest disc
_BERTH = 0.62  # the same in a larger graph, times the root of its number of nodes, as the discs shrink
_URGENCY = 50  # how much more it costs to lack room than to move by as much
_CLEARING_STEPS = 80
_JOLT = 0.01  # before clearing, since a node that lies exactly on an edge is pushed to neither side

_CLEAR = 1.3  # radii from a disc's centre, beyond which an edge is seen to pass it
_FAN = 0.18  # the difference in bend between parallel edges
_DETOURS = [side * 0.06 * step for step in range(1, 11) for side in (1, -1)]  # added to a bend, the least first
_PIECES = 12  # straight ones, which stand for a curve when its distances are measured


def layout(nodes: Collection[Node], edges: Links, further: Links = ()) -> Places:
    """Components are held a little over their diameter apart. `further` edges need room, but do not pull."""
    if len(nodes) < 2:
        return dict.fromkeys(nodes, np.zeros(2))
    index = {node: i for i, node in enumerate(nodes)}
    skeleton = nx.empty_graph(len(index))
    skeleton.add_edges_from((index[v], index[w]) for v, w in edges if v != w)
    drawn = sorted({tuple(sorted((index[v], index[w]))) for v, w in (*edges, *further) if v != w})
    ends = np.array(drawn, int).reshape(-1, 2)
    near = dict(nx.shortest_path_length(skeleton))
    far = 1.5 + max(max(row.values()) for row in near.values())
    distances = {v: {w: near[v].get(w, far) for w in skeleton} for v in skeleton}
    layouts = []
    for seed in range(_STARTS if len(index) <= _FEW else 1):
        places = nx.kamada_kawai_layout(skeleton, dist=distances, pos=nx.spring_layout(skeleton, seed=seed))
        layouts.append(_cleared(np.array([places[v] for v in skeleton]), ends))
    wanted = np.array([distances[v][w] for v, w in combinations(skeleton, 2)])
    best = min(layouts, key=lambda points: _stress(pdist(points) / wanted))
    return dict(zip(nodes, best, strict=True))


def _stress(ratios: Vector) -> float:
    """How unevenly a layout stretches the distances, at any scale."""
    return float(ratios.std() / (ratios.mean() or 1))


def _cleared(start: Matrix, ends: NDArray[np.intp]) -> Matrix:
    """Points near the given ones that keep away from each other, and from the edges between others."""
    count = len(start)
    if count * len(ends) > _MAX_CLEARED:
        return start
    berth = min(_WIDEST_BERTH, _BERTH / math.sqrt(count))
    # A node is in the way as an edge from itself to itself is, so one formula serves for both.
    tails, heads = (np.r_[column, np.arange(count)] for column in ends.T)
    nodes = np.arange(count)[:, None]
    room = np.where((nodes == tails) | (nodes == heads), 0, berth)

    def cost_and_slope(flat: Vector) -> tuple[float, Vector]:
        points = flat.reshape(-1, 2)
        offsets, shares = _offsets(points, points[tails], points[heads])
        lengths = np.hypot(offsets[..., 0], offsets[..., 1])
        node, edge = np.nonzero((lengths < room) & (lengths > 0))
        lack = berth - lengths[node, edge]
        # The node is pushed one way, and the edge's ends the other, the nearer end more.
        push = (_URGENCY * lack / lengths[node, edge])[:, None] * offsets[node, edge]
        share = shares[node, edge, None]
        slope = points - start
        np.add.at(slope, node, -push)
        np.add.at(slope, tails[edge], (1 - share) * push)
        np.add.at(slope, heads[edge], share * push)
        return float(((points - start) ** 2).sum() + _URGENCY * lack @ lack) / 2, slope.ravel()

    jolted = start.ravel() + np.random.default_rng(0).uniform(-_JOLT, _JOLT, start.size)
    bounds = [(-1, 1)] * start.size
    found = minimize(cost_and_slope, jolted, jac=True, bounds=bounds, options={"maxiter": _CLEARING_STEPS})
    return found.x.reshape(-1, 2)


def _offsets(points: Matrix, tails: Matrix, heads: Matrix) -> tuple[Matrix, Matrix]:
    """For each point and segment: the vector to the point from the segment's nearest, and how far along that is."""
    along = heads - tails
    from_tail = points[:, None] - tails
    squares = (along**2).sum(axis=1)
    shares = np.clip(np.einsum("psk,sk->ps", from_tail, along) / np.where(squares > 0, squares, 1), 0, 1)
    return from_tail - shares[..., None] * along, shares


def disc_radius(places: Places, largest: float) -> float:
    """An edge shows between any two discs, unless two close nodes would make all of them tiny."""
    closest = pdist(np.reshape(list(places.values()), (-1, 2))).min(initial=1.0)
    return min(largest, max(0.42 * closest, 0.3 / math.sqrt(len(places) or 1)))


def curve(tail: Vector, head: Vector, bend: float, pieces: int) -> Matrix:
    """Points on a parabola, whose middle lies `bend` / 2 of its length to the right. It is Matplotlib's arc3."""
    across = (head - tail)[::-1] * (1, -1)
    shares = np.linspace(0, 1, pieces + 1)[:, None]
    return tail + shares * (head - tail) + 2 * shares * (1 - shares) * bend * across


def loop_side(places: Places, links: Links, node: Node) -> Vector:
    """A unit vector to where the node's loops go: up, unless its edges are in the way."""
    others = [w if v == node else v for v, w in links if (v == node) != (w == node)]
    offsets = np.reshape([places[other] - places[node] for other in others], (-1, 2))
    # Row by row, the cosines between one side and each edge.
    cosines = np.cos(_LOOP_ANGLES[:, None] - np.arctan2(offsets[:, 1], offsets[:, 0]))
    angle = _LOOP_ANGLES[cosines.max(axis=1, initial=_LOOP_CLEAR).argmin()]
    return np.array([math.cos(angle), math.sin(angle)])


class Router:
    """Chooses the bend of each edge of one picture in turn."""

    def __init__(self, places: Places, radius: float) -> None:
        self._index = {node: i for i, node in enumerate(places)}
        self._points = np.reshape(list(places.values()), (-1, 2))
        self._radius = radius
        self._taken: defaultdict[tuple[int, int], list[float]] = defaultdict(list)

    def bend(self, tail: Node, head: Node) -> float:
        """Parallel edges fan out to alternate sides. Where no curve is clear of all discs, the edge keeps its way."""
        v, w = self._index[tail], self._index[head]
        if tuple(self._points[v]) > tuple(self._points[w]):  # so that an edge runs alike from either end
            return -self._bend(w, v)
        return self._bend(v, w)

    def _bend(self, v: int, w: int) -> float:
        taken = self._taken[v, w]
        usual = _FAN * ((len(taken) + 1) // 2) * (-1) ** len(taken)
        others = np.delete(self._points, [v, w], axis=0)
        best, widest = usual, self._radius
        for bend in (usual + detour for detour in (0, *_DETOURS)):
            path = curve(self._points[v], self._points[w], bend, _PIECES)
            if any(abs(bend - other) < _FAN / 2 for other in taken) or np.abs(path).max() > FRAME:
                continue
            gap = np.linalg.norm(_offsets(others, path[:-1], path[1:])[0], axis=2).min(initial=math.inf)
            if gap > widest:
                best, widest = bend, gap
            if gap >= _CLEAR * self._radius:
                break
        taken.append(best)
        return best
