"""The numbers that SMILES gives to square-planar, trigonal-bipyramidal and octahedral centres, as parities."""

from __future__ import annotations

from collections.abc import Sequence

from graphiso.chemistry.parities import BIPYRAMID, OCTAHEDRON, SQUARE, Parity

SIZES = {SQUARE: 4, BIPYRAMID: 5, OCTAHEDRON: 6}

_U, _FOUR, _Z = (0, 1, 2, 3), (0, 2, 1, 3), (0, 1, 3, 2)  # four ligands, in their order round a square

# For each pair of poles, the numbers under which the other ligands run anticlockwise and clockwise.
_BIPYRAMIDS = {
    (0, 4): (1, 2), (0, 3): (3, 4), (0, 2): (5, 6), (0, 1): (7, 8), (1, 4): (9, 11),
    (1, 3): (10, 12), (1, 2): (13, 14), (2, 4): (15, 20), (2, 3): (16, 19), (3, 4): (17, 18),
}  # fmt: skip
# Likewise, for each order round the equator and each ligand that is trans to the first.
_OCTAHEDRA = {
    _U: {5: (1, 2), 4: (3, 16), 3: (6, 18), 2: (19, 24), 1: (25, 30)},
    _Z: {5: (4, 14), 4: (5, 15), 3: (7, 17), 2: (20, 23), 1: (26, 29)},
    _FOUR: {5: (8, 10), 4: (9, 11), 3: (12, 13), 2: (21, 22), 1: (27, 28)},
}


def _all_places() -> dict[tuple[str, int], tuple[int, ...]]:
    places: dict[tuple[str, int], tuple[int, ...]] = {(SQUARE, 1): _U, (SQUARE, 2): _FOUR, (SQUARE, 3): _Z}
    for (top, bottom), (anticlockwise, clockwise) in _BIPYRAMIDS.items():
        equator = [i for i in range(5) if i not in (top, bottom)]
        places[BIPYRAMID, anticlockwise] = (top, *equator, bottom)
        places[BIPYRAMID, clockwise] = (bottom, *equator, top)
    for order, numbers in _OCTAHEDRA.items():
        for bottom, (anticlockwise, clockwise) in numbers.items():
            rest = [i for i in range(1, 6) if i != bottom]
            equator = [rest[i] for i in order]
            places[OCTAHEDRON, anticlockwise] = (0, *equator, bottom)
            places[OCTAHEDRON, clockwise] = (bottom, *equator, 0)
    return places


_PLACES = _all_places()


def numbered_polyhedron(atom: int, ligands: Sequence[int], shape: str, number: int) -> Parity | None:
    """None if the shape has no such number, or not as many places as there are ligands."""
    places = _PLACES.get((shape, number))
    if places is None or len(ligands) != len(places):
        return None
    return Parity((atom,), tuple(ligands[i] for i in places), True, shape)
