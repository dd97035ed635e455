"""Drops the stereo marks that say nothing, so that a molecule equals itself with or without them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product

from graphiso._base import Monitor
from graphiso.chemistry._ties import Colouring
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.structure import Structure
from graphiso.search import refined_cells

_CAGE_RING = 6  # with no larger ring around it, a bridgehead cannot point into its cage


def without_idle_marks(structure: Structure, monitor: Monitor | None, linked: Iterable[set[Parity]] = ()) -> Structure:
    """A mark is idle if its flip gives the same molecule, as on an isopropyl group. A cage's marks flip together.

    So do those of each `linked` set. They go one at a time, in canonical order: in a ring, two can each be idle
    while the pair is not.
    """
    together = list(linked)
    if not together and not _may_have_ties(structure):
        return structure
    monitor = monitor or Monitor()
    cages: list[set[Parity]] | None = None
    while True:
        plain = tuple(parity for parity in structure.parities if not parity.is_polyhedron)
        colouring = Colouring(structure.atoms, structure.bonds, plain)
        if cages is None:
            # A cage can equal its mirror image only if two of its marks have like ligands, or are like each other.
            cages = list(_cages(structure)) if colouring.likenesses() > 1 else []
            together += cages
        tied = colouring.tied()
        candidates = [[i] for i in tied] + [list(map(plain.index, marks)) for marks in together]
        if tied and not together and len(plain) == len(structure.parities) and _all_have_twin_ends(structure, tied):
            # These are idle whatever the others are, so their order has no say.
            return replace(structure, parities=tuple(parity for i, parity in enumerate(plain) if i not in tied))
        unflipped = colouring.invariant(()) if candidates else None
        suspects = []
        for places in candidates:
            monitor.poll()
            if colouring.invariant(places) == unflipped:
                suspects.append({plain[i] for i in places})
        suspects += [{p} for p in structure.parities if p.is_polyhedron and _is_nearly_uniform(p, structure)]
        idle = _next_idle(structure, suspects, monitor) if suspects else None
        if not idle:
            return structure
        structure = replace(structure, parities=tuple(parity for parity in structure.parities if parity not in idle))
        together = [marks for marks in together if marks.isdisjoint(idle)]


def has_ties(structure: Structure) -> bool:
    """Whether a symmetry of the skeleton might move a mark or its ligands."""
    cells = refined_cells(Encoder(structure.flat).encoded()).tolist()
    places = {tuple(sorted(cells[v] for v in parity.atoms)) for parity in structure.parities}
    return len(places) < len(structure.parities) or any(has_like_ligands(p, cells) for p in structure.parities)


def has_like_ligands(parity: Parity, kinds: Sequence[Hashable]) -> bool:
    """Whether two ligands of one atom are of one kind. A ligand without a vertex is a kind of its own."""
    return any(len({v if v < 0 else kinds[v] for v in group}) < len(group) for group in parity.groups)


def _is_nearly_uniform(parity: Parity, structure: Structure) -> bool:
    """Whether all ligands of a polyhedron but one look alike. If not, it has several arrangements."""
    kinds = Counter(v if v < 0 else structure.atoms[v] for v in parity.ligands)
    return max(kinds.values()) >= len(parity.ligands) - 1


def _all_have_twin_ends(structure: Structure, places: list[int]) -> bool:
    """Whether each of these marks has two ligands that are like atoms with no other bond, as in an isopropyl group."""
    degrees = Counter(chain.from_iterable(structure.bonds))
    for place in places:
        ends = [[structure.atoms[v] for v in group if degrees[v] == 1] for group in structure.parities[place].groups]
        if all(len(set(own)) == len(own) for own in ends):
            return False
    return not structure.annotations


def _next_idle(structure: Structure, suspects: list[set[Parity]], monitor: Monitor) -> set[Parity] | None:
    form, order = Encoder(structure).form_and_order(monitor)
    place = {v: i for i, v in enumerate(order)}
    for marks in sorted(suspects, key=lambda marks: sorted(place[v] for p in marks for v in p.atoms)):
        monitor.poll()
        others = tuple(parity for parity in structure.parities if parity not in marks)
        changes = product(*map(Parity.others, marks))
        if all(Encoder(replace(structure, parities=others + change)).form(monitor) == form for change in changes):
            return marks
    return None


def _may_have_ties(structure: Structure) -> bool:
    """A quick look that spares most molecules the refinement."""
    atoms, parities = structure.atoms, structure.parities
    if len(structure.bonds) > len(atoms) and sum(parity.is_centre for parity in parities) > 1:
        return True
    return any(has_like_ligands(parity, atoms) for parity in parities)


def _cages(structure: Structure) -> Iterator[set[Parity]]:
    """The bridgeheads of each cage, such as adamantane, where they all point outwards: the only way they can.

    A bridgehead's parity orders its three ring bonds. They all point outwards exactly when these orders draw the
    cage on a sphere, which Euler's formula tells.
    """
    centres = {parity.atoms[0]: parity for parity in structure.parities if parity.is_tetrahedral}
    if len(structure.bonds) <= len(structure.atoms) and len(structure.fragments()) == 1:
        return
    for system in _ring_systems(structure):
        heads = [v for v, around in system.items() if len(around) > 2]
        if heads and all(len(system[v]) == 3 and v in centres for v in heads):
            faces = list(_faces(system | {v: turning_order(centres[v], system[v]) for v in heads}))
            if len(faces) == 2 + len(heads) // 2 and max(faces) <= _CAGE_RING:
                yield {centres[v] for v in heads}


def _ring_systems(structure: Structure) -> Iterator[dict[int, list[int]]]:
    """The blocks with more than one bond, by Hopcroft and Tarjan's depth-first search."""
    around = structure.neighbours()
    depth: dict[int, int] = {}
    highest: dict[int, int] = {}  # the least depth that a bond from the atom's subtree reaches
    for root in range(len(around)):
        if root in depth:
            continue
        depth[root] = highest[root] = 0
        path, unplaced = [(root, iter(around[root]))], [root]
        while path:
            v, rest = path[-1]
            for w in rest:
                if w not in depth:
                    depth[w] = highest[w] = len(path)
                    path.append((w, iter(around[w])))
                    unplaced.append(w)
                    break
                highest[v] = min(highest[v], depth[w])
            else:
                path.pop()
                parent = path[-1][0] if path else v
                highest[parent] = min(highest[parent], highest[v])
                if path and highest[v] >= depth[parent]:
                    system = {parent}
                    while v not in system:
                        system.add(unplaced.pop())
                    if len(system) > 2:
                        yield {u: [w for w in around[u] if w in system] for u in system}


def turning_order(parity: Parity, ring_neighbours: list[int]) -> list[int]:
    """Anticlockwise, seen from the fourth ligand."""
    (place,) = (i for i, v in enumerate(parity.ligands) if v not in ring_neighbours)
    order = [v for v in parity.ligands if v in ring_neighbours]
    return order if parity.even == (place % 2 == 0) else order[::-1]


def _faces(orders: dict[int, list[int]]) -> Iterator[int]:
    """The length of each walk that always takes the next bond in turn."""
    unused = {(v, w) for v, around in orders.items() for w in around}
    while unused:
        v, w = min(unused)
        length = 0
        while (v, w) in unused:
            unused.remove((v, w))
            v, w = w, orders[w][orders[w].index(v) - 1]
            length += 1
        yield length
