"""The reference verifier: the rules of a proof in plain Python, written to be read.

`verify` runs the compiled one, `_rules.pyx`, unless it is asked for this. The tests hold the two to one judgement.
"""

# The specification is docs/certificates.md.

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

from graphiso._base import Monitor
from graphiso.certificates.colouring import Colouring, vertex
from graphiso.certificates.counts import ball_size, clique_counts
from graphiso.certificates.document import Rejection, field, indices
from graphiso.certificates.steps import MAX_PARITY_COLOUR, follow, pairs_of, parity_of, reach_of, side_of
from graphiso.certificates.weights import Weights


def check_steps(
    colouring: Colouring, steps: list[Any], automorphisms: list[Any], weights: Weights | None, monitor: Monitor
) -> None:
    follow(steps, colouring, partial(_apply, table=automorphisms, weights=weights, monitor=monitor), monitor)


def _apply(step: Any, colouring: Colouring, table: list[Any], weights: Any, monitor: Monitor) -> Iterator[Colouring]:
    if step["rule"] == "refinement":
        if colouring.is_balanced:
            raise Rejection("refinement does not tell the graphs apart")
        return iter(())
    if not colouring.is_balanced:
        raise Rejection('the colouring is unbalanced, so the rule must be "refinement"')
    match step["rule"]:
        case "cases":
            return _cases(step, colouring, table, weights, monitor)
        case "pieces":
            return _pieces(step, colouring)
        case "balls":
            return _separated(colouring, partial(ball_size, colouring.arcs, reach=reach_of(step)), monitor)
        case "cliques":
            return _separated(colouring, partial(clique_counts, colouring.arcs), monitor)
        case "parity":
            return _parity(step, colouring)
        case "weights":
            return _crowded(step, colouring, weights)
        case "partners":
            return _partners(step, colouring, table, weights, monitor)
    raise Rejection("its rule is unknown")


def _cases(step: Any, colouring: Colouring, table: list[Any], weights: Any, monitor: Monitor) -> Iterator[Colouring]:
    """A vertex must go to one of its colour; each is refuted, or is the image of one that is."""
    side = side_of(step)
    (v,) = _vertices([step.get("vertex")], side, colouring)
    refined, cases = (_vertices(step.get(key), 1 - side, colouring) for key in ("refined", "cases"))
    candidates = {w for w in colouring.classes[colouring.colour[v]] if w & 1 != side}
    distant = _vertices(step.get("distant", []), 1 - side, colouring)
    if not candidates.issuperset(refined + distant + cases):
        raise Rejection("a case has another colour than the vertex")
    if not all(weights.are_distant(v, w, colouring.colour) for w in distant):
        raise Rejection("a vertex that it calls distant could be within gamma")
    images: dict[int, list[int]] = {w: [] for w in candidates}
    for number in indices(step.get("automorphisms"), len(table), '"automorphisms"'):
        for w, image in _automorphism(table[number], number, 1 - side, colouring).items():
            images.get(w, []).append(image)
    missing = candidates - _reachable(refined + distant + cases, images.__getitem__)
    if missing:
        raise Rejection(f"vertex {min(missing) // 2} of graph {'ab'[1 - side]} is not covered")
    colour_count = len(colouring.classes)
    for w in refined:
        monitor.poll()
        colouring.pair(v, w)
        if colouring.is_balanced:
            raise Rejection(f"refinement does not refute vertex {w // 2}")
        colouring.undo(colour_count)
    for w in cases:
        colouring.pair(v, w)
        yield colouring
        colouring.undo(colour_count)


def _separated(colouring: Colouring, count: Callable[[int], Hashable], monitor: Monitor) -> Iterator[Colouring]:
    """An isomorphism keeps the count at each vertex, so it keeps the colours that the count splits."""
    values = {}
    for v in colouring.colour:
        monitor.poll()
        values[v] = count(v)
    colour_count = len(colouring.classes)
    colouring.separate(values)
    if len(colouring.classes) == colour_count:
        raise Rejection("its counts split no colour")
    yield colouring
    colouring.undo(colour_count)


def _parity(step: Any, colouring: Colouring) -> Iterator[Colouring]:
    """Equations that the matrix of every isomorphism meets add up to 0 = c, and c is not 0."""
    parity, arcs, colour = parity_of(step), colouring.arcs, colouring.colour
    sums: Counter[frozenset[int]] = Counter()  # for a vertex of each graph, the coefficient of their entry

    def named(number: Any, side: int) -> int:
        (v,) = _vertices([number], side, colouring)
        if len(colouring.classes[colour[v]]) > 2 * MAX_PARITY_COLOUR:
            raise Rejection(f"it names a colour with more than {MAX_PARITY_COLOUR} vertices in each graph")
        return v

    def partners(v: int) -> list[int]:
        return [w for w in colouring.classes[colour[v]] if w & 1 != v & 1]

    for side, terms in enumerate((parity.rows, parity.columns)):
        for number, factor in terms:
            v = named(number, side)
            sums.update({frozenset((v, w)): factor for w in partners(v)})
    for tail, head, image, factor in parity.arcs:
        v, u, w = named(tail, 0), named(head, 0), named(image, 1)
        if u not in arcs[v] or colour[u] != colour[w]:
            raise Rejection("a term is not an arc with a vertex of its head's colour")
        sums.update({frozenset((x, w)): factor for x in partners(w) if arcs[v].get(x) == arcs[v][u]})
        sums.subtract({frozenset((v, y)): factor for y in partners(v) if arcs[y].get(w) == arcs[v][u]})
    if any(total % parity.modulus for total in sums.values()):
        raise Rejection("the unknowns do not cancel")
    if sum(factor for _, factor in parity.rows + parity.columns) % parity.modulus == 0:
        raise Rejection("the equations add up to no contradiction")
    return iter(())


def _crowded(step: Any, colouring: Colouring, weights: Weights) -> Iterator[Colouring]:
    """Some vertices have fewer partners within gamma than they are."""
    side, colour = side_of(step), colouring.colour
    vertices = _vertices(step.get("vertices"), side, colouring)
    others = ((v, w) for v in vertices for w in colouring.classes[colour[v]] if w & 1 != side)
    if len({w for v, w in others if not weights.are_distant(v, w, colour)}) >= len(vertices):
        raise Rejection("its vertices have enough partners within gamma")
    return iter(())


def _partners(
    step: Any, colouring: Colouring, table: list[Any], weights: Weights, monitor: Monitor
) -> Iterator[Colouring]:
    """Vertices of distinct components have their possible partners in fewer components than they are."""
    side, colour = side_of(step), colouring.colour
    vertices = _vertices(step.get("vertices"), side, colouring)
    cases = [(*_vertices([v], side, colouring), *_vertices([w], 1 - side, colouring)) for v, w in pairs_of(step)]
    if not all(v in vertices and colour[v] == colour[w] for v, w in cases):
        raise Rejection("a case is not one of its vertices with one of that colour")
    symmetries = []
    for number in indices(step.get("automorphisms"), len(table), '"automorphisms"'):
        monitor.poll()
        symmetries.append(_automorphism(table[number], number, 1 - side, colouring))
        if not weights.are_kept_by(symmetries[-1]):
            raise Rejection(f"automorphism {number} does not keep the weights")
    partners = set()
    for v in vertices:
        monitor.poll()
        refuted = _reachable([w for u, w in cases if u == v], lambda w: [image.get(w, w) for image in symmetries])
        others = {w for w in colouring.classes[colour[v]] if w & 1 != side} - refuted
        partners |= {w for w in others if not weights.are_distant(v, w, colour)}
    if len({_component(v, colouring) for v in vertices}) < len(vertices):
        raise Rejection("two of its vertices are in one component")
    if len({_component(w, colouring) for w in partners}) >= len(vertices):
        raise Rejection("its vertices have enough partners left")
    colour_count = len(colouring.classes)
    for v, w in cases:
        colouring.pair(v, w)
        yield colouring
        colouring.undo(colour_count)


def _component(start: int, colouring: Colouring) -> frozenset[int]:
    """Only arcs between open vertices count: those that have others of their colour in their graph."""

    def is_open(v: int) -> bool:
        return len(colouring.classes[colouring.colour[v]]) > 2

    return frozenset(_reachable([start], lambda v: [w for w in colouring.arcs[v] if is_open(v) and is_open(w)]))


def _automorphism(entry: Any, number: int, side: int, colouring: Colouring) -> dict[int, int]:
    cycles = [_vertices(cycle, side, colouring) for cycle in field(entry, "cycles", list)]
    image = {v: w for cycle in cycles for v, w in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
    if side_of(entry) != side or len(image) != sum(map(len, cycles)):
        raise Rejection(f"automorphism {number} is not a permutation of graph {'ab'[side]}")
    if not colouring.keeps(image, with_arcs=False):
        raise Rejection(f"automorphism {number} changes a colour or moves the path")
    if number not in colouring.checked and not colouring.keeps(image):
        raise Rejection(f"automorphism {number} does not keep the edges")
    colouring.checked.add(number)
    return image


def _pieces(step: Any, colouring: Colouring) -> Iterator[Colouring]:
    """One graph has more copies of a piece than the other has pieces that could match them."""
    side, piece_of = side_of(step), _split_into_pieces(colouring)
    copies = [_vertices(copy, side, colouring) for copy in field(step, "copies", list)]
    if not copies or not all(copy and set(copy) == piece_of[copy[0]] for copy in copies):
        raise Rejection("a copy is not a whole piece")
    rivals = [piece_of[w] for w in _vertices(step.get("rivals"), 1 - side, colouring)]
    if len({piece_of[copy[0]] for copy in copies}) < len(copies) or len(set(rivals)) < len(rivals):
        raise Rejection("it names a piece twice")
    if 2 * len(copies[0]) == len(colouring.colour) and set(map(len, rivals)) == {len(copies[0])}:
        raise Rejection("the graphs do not split into pieces")
    if any(_shape(copy, colouring) != _shape(copies[0], colouring) for copy in copies[1:]):
        raise Rejection("the copies are not isomorphic in the order given")
    colours = Counter(map(colouring.colour.get, copies[0]))
    others = {piece for w, piece in piece_of.items() if w & 1 != side}.difference(rivals)
    if sum(Counter(map(colouring.colour.get, piece)) == colours for piece in others) >= len(copies):
        raise Rejection("enough pieces are left to match the copies")
    for rival in rivals:
        yield colouring.restricted({*copies[0], *rival})


def _split_into_pieces(colouring: Colouring) -> dict[int, frozenset[int]]:
    """Two vertices are linked unless their relation is the usual one between their colours."""
    colour, classes = colouring.colour, colouring.classes
    usual = []  # per colour: the colours that it has one relation to in more than half of all pairs
    for own, members in enumerate(classes):
        counts = Counter((colour[w], relation) for w, relation in colouring.arcs[min(members)].items())
        usual.append({c: r for (c, r), count in counts.items() if 2 * count > len(classes[c]) // 2 - (c == own)})

    def links(v: int) -> Iterator[int]:
        arcs, joined = colouring.arcs[v], usual[colour[v]]
        yield from (w for w, relation in arcs.items() if joined.get(colour[w]) != relation)
        yield from (w for c in joined for w in classes[c] if w & 1 == v & 1 and w not in arcs)

    piece_of: dict[int, frozenset[int]] = {}
    for v in colour:
        if v not in piece_of:
            piece = frozenset(_reachable([v], links))
            piece_of.update(dict.fromkeys(piece, piece))
    return piece_of


def _shape(piece: list[int], colouring: Colouring) -> list[Any]:
    place = {v: i for i, v in enumerate(piece)}
    return [
        (colouring.colour[v], {place[w]: relation for w, relation in colouring.arcs[v].items() if w in place})
        for v in piece
    ]


def _reachable(starts: list[int], successors: Any) -> set[int]:
    seen, stack = set(starts), list(starts)
    while stack:
        fresh = set(successors(stack.pop())) - seen
        seen |= fresh
        stack += fresh
    return seen


def _vertices(values: Any, side: int, colouring: Colouring) -> list[int]:
    found = [vertex(side, index) for index in indices(values, 2**31, "a list of vertices")]
    if not all(v in colouring.colour for v in found):
        raise Rejection(f"it names a vertex that graph {'ab'[side]} does not have here")
    return found
