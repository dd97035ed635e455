"""The reference verifier's vertex invariants. They see only which vertices are joined, so isomorphisms keep them."""

from __future__ import annotations

from graphiso.certificates.colouring import Arcs
from graphiso.certificates.steps import MAX_CLIQUE_DEGREE


def ball_size(arcs: Arcs, centre: int, reach: int) -> int:
    """Add all neighbours to the ball for as long as the degrees within it add up to at most `reach`."""
    ball, sphere = {centre}, {centre}
    degrees = len(arcs[centre])
    while sphere and degrees <= reach:
        sphere = {w for v in sphere for w in arcs[v]} - ball
        ball |= sphere
        degrees += sum(len(arcs[v]) for v in sphere)
    return len(ball)


def clique_counts(arcs: Arcs, centre: int) -> tuple[int, int]:
    """How many triangles and 4-cliques hold `centre`, and no vertex with too many neighbours."""
    if len(arcs[centre]) > MAX_CLIQUE_DEGREE:
        return 0, 0
    around = {v for v in arcs[centre] if len(arcs[v]) <= MAX_CLIQUE_DEGREE}
    later = {v: {w for w in arcs[v] if w > v and w in around} for v in around}
    edges = [(v, w) for v in around for w in later[v]]
    return len(edges), sum(len(later[v] & later[w]) for v, w in edges)
