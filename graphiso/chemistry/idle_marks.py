"""Drops the stereo marks that say nothing, so that a molecule equals itself with or without them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.structure import Structure
from graphiso.search import refined_cells

_CAGE_RING = 6  # with no larger ring around it, a bridgehead cannot point into its cage


def without_idle_marks(structure: Structure) -> Structure:
    """A mark is idle if its flip gives the same molecule, as on an isopropyl group. A cage's marks flip together.

    They go one at a time, in canonical order: in a ring, two can each be idle while the pair is not.
    """
    if not _may_have_ties(structure):
        return structure
    cells = refined_cells(Encoder(structure.flat).encoded()).tolist()
    # Between ligands that refinement tells apart, a lone flip changes a count that every isomorphism keeps.
    suspects = [{parity} for parity in structure.parities if _has_like_ligands(parity, cells)]
    # A cage can equal its mirror image only if one of its marks is such a suspect, or is like another.
    if len({cells[p.atoms[0]] for p in structure.parities}) < len(structure.parities) or len(suspects) > 1:
        suspects += _cages(structure)
    while suspects:
        form, order = Encoder(structure).form_and_order()
        for marks in sorted(suspects, key=lambda marks: sorted(order.index(v) for p in marks for v in p.atoms)):
            others = tuple(parity for parity in structure.parities if parity not in marks)
            if Encoder(replace(structure, parities=(*others, *map(Parity.flipped, marks)))).form() == form:
                structure = replace(structure, parities=others)
                suspects = [rest for rest in suspects if rest.isdisjoint(marks)]
                break
        else:
            break
    return structure


def _may_have_ties(structure: Structure) -> bool:
    """A quick look that spares most molecules the refinement."""
    atoms, parities = structure.atoms, structure.parities
    if len(structure.bonds) > len(atoms) and sum(parity.is_centre for parity in parities) > 1:
        return True
    return any(_has_like_ligands(parity, atoms) for parity in parities)


def _has_like_ligands(parity: Parity, kinds: Sequence[Hashable]) -> bool:
    """Whether two ligands of one atom are of one kind. A ligand without a vertex is a kind of its own."""
    return any(len({v if v < 0 else kinds[v] for v in group}) < len(group) for group in parity.groups)


def _cages(structure: Structure) -> Iterator[set[Parity]]:
    """The bridgeheads of each cage, such as adamantane, where they all point outwards: the only way they can.

    A bridgehead's parity orders its three ring bonds. They all point outwards exactly when these orders draw the
    cage on a sphere, which Euler's formula tells.
    """
    centres = {parity.atoms[0]: parity for parity in structure.parities if parity.is_centre}
    if not _has_two_branching(structure, centres):
        return
    for system in _ring_systems(structure):
        heads = [v for v, around in system.items() if len(around) > 2]
        if heads and all(len(system[v]) == 3 and v in centres for v in heads):
            faces = list(_faces(system | {v: _turning_order(centres[v], system[v]) for v in heads}))
            if len(faces) == 2 + len(heads) // 2 and max(faces) <= _CAGE_RING:
                yield {centres[v] for v in heads}


def _has_two_branching(structure: Structure, centres: Iterable[int]) -> bool:
    """Whether two centres keep three bonds once the side chains are pruned. It is far quicker than finding rings."""
    around: list[set[int]] = [set() for _ in structure.atoms]
    for v, w in structure.bonds:
        around[v].add(w)
        around[w].add(v)
    for v in range(len(around)):
        while len(around[v]) == 1:
            w = around[v].pop()
            around[w].remove(v)
            v = w
    return sum(len(around[v]) > 2 for v in centres) > 1


def _ring_systems(structure: Structure) -> Iterator[dict[int, list[int]]]:
    import networkx as nx

    skeleton = nx.Graph(structure.bonds)
    for system in nx.biconnected_components(skeleton):
        yield {v: [w for w in skeleton[v] if w in system] for v in system}


def _turning_order(parity: Parity, ring_neighbours: list[int]) -> list[int]:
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
