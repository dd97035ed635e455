"""Where two stereoisomers differ, under the mappings of their skeletons that bring them closest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from graphiso._base import Monitor, Vector
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.idle_marks import has_like_ligands
from graphiso.chemistry.mappings import all_mappings
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.structure import Structure
from graphiso.search import compare, group_of

_FEW_ARRANGEMENTS = 64  # of the stereo marks under the skeleton's symmetry; up to here, trying all is quickest
_MAX_ARRANGEMENTS = 20_000

Elements = list[tuple[int, ...]]


def contrast(a: Structure, b: Structure, image: Sequence[int]) -> tuple[Elements, Elements]:
    """As vertices of a: the stereo elements that differ under `image`, and those that one side leaves more open.

    A group of marks is taken in the sense that suits its first mark.
    """
    back = {w: v for v, w in enumerate(image)}
    ours = {parity.atoms: parity for parity in a.parities}
    theirs = {parity.atoms: parity for parity in (other.renamed(back.__getitem__) for other in b.parities)}
    differing, unspecified = [], list(ours.keys() ^ theirs)
    senses = _Senses()
    for atoms in sorted(ours.keys() & theirs):
        mine, other = ours[atoms], theirs[atoms]
        is_same = mine[:4] == other[:4]
        if not mine.group and not other.group:
            agrees = is_same
        else:
            agrees = (is_same or mine.flipped()[:4] == other[:4]) and senses.admit(mine.group, other.group, is_same)
        if not agrees:
            differing.append(atoms)
        elif np.sign(mine.group) != np.sign(other.group):
            unspecified.append(atoms)
    return differing, unspecified


class _Senses:
    """Which groups of the two molecules must be flipped alike, and which oppositely. Group 0 is never flipped."""

    def __init__(self) -> None:
        self._parent: dict[tuple[int, int], tuple[tuple[int, int], bool]] = {}

    def admit(self, ours: int, theirs: int, alike: bool) -> bool:
        first, first_flipped = self._root((0, ours))
        second, second_flipped = self._root((1, theirs) if theirs else (0, 0))
        is_opposite = (first_flipped != second_flipped) == alike
        if first != second:
            self._parent[first] = (second, is_opposite)
        return first != second or not is_opposite

    def _root(self, group: tuple[int, int]) -> tuple[tuple[int, int], bool]:
        is_flipped = False
        while group in self._parent:
            group, step = self._parent[group]
            is_flipped ^= step
        return group, is_flipped


def telling_images(a: Structure, b: Structure, image: list[int], monitor: Monitor) -> tuple[list[list[int]], bool]:
    """Isomorphisms of the skeletons, and whether they are enough to tell if a, or its mirror image, can fit b."""
    arrangements = distinct_images(a, b, image, monitor)
    images = list(islice(arrangements, _FEW_ARRANGEMENTS))
    if len(images) < _FEW_ARRANGEMENTS:
        return images, True
    pairing = compare(Encoder(a.flat).encoded(), Encoder(b.flat).encoded(), monitor)
    cells_a, cells_b = (cells.tolist() for cells in pairing.cells())
    images += [_closest(own, b, cells_a, cells_b, monitor) for own in (a, a.mirrored)]
    if all(len(_descriptors(own, cells)) == len(own.parities) for own, cells in ((a, cells_a), (b, cells_b))):
        return images, True
    conflicts, open_ones = contrast(a, b, images[-2])
    if not conflicts:
        return images, True
    if not open_ones and _has_no_open_place(b, monitor):
        return images, True  # they give the same elements under every mapping, and would be identical if those agreed
    theirs = _descriptors(b, cells_b)
    fits = ((_descriptors(a, cells_a), images[-2]), (_descriptors(a.mirrored, cells_a), images[-1]))
    if all(any(theirs.get(fit[v], own) != own for v, own in ours.items()) for ours, fit in fits):
        return images, True  # the descriptors alone rule out both a match and a mirror image
    rest = list(islice(arrangements, _MAX_ARRANGEMENTS))
    return images + rest, len(rest) < _MAX_ARRANGEMENTS


def _has_no_open_place(structure: Structure, monitor: Monitor) -> bool:
    """Whether its marks are absolute, and every symmetry of the skeleton takes them to places that have marks."""
    if any(parity.group for parity in structure.parities):
        return False
    places = {frozenset(parity.atoms) for parity in structure.parities}
    group = group_of(Encoder(structure.flat).encoded(), monitor)
    generators = map(group.moves, range(len(group.levels)))
    return all(frozenset(moves.get(v, v) for v in place) in places for moves in generators for place in places)


def _descriptors(structure: Structure, cells: list[int]) -> dict[int, Parity]:
    """Like R and S: the marks that read the same under every mapping, each at its atom in the highest cell."""
    found = {}
    for parity in structure.parities:
        has_like_ends = len({cells[v] for v in parity.atoms}) < len(parity.atoms)
        if not (has_like_ends or has_like_ligands(parity, cells) or parity.group):
            found[max(parity.atoms, key=cells.__getitem__)] = parity.renamed(cells.__getitem__)
    return found


def _closest(a: Structure, b: Structure, cells_a: list[int], cells_b: list[int], monitor: Monitor) -> list[int]:
    """With the fewest conflicts of descriptors, and then the fewest that only one side has."""
    ours, theirs = _descriptors(a, cells_a), _descriptors(b, cells_b)

    def costs(pairs: list[tuple[int, int]]) -> Vector:
        conflicts = sum(ours[v] != theirs[w] for v, w in pairs if v in ours and w in theirs)
        return np.array([conflicts, sum((v in ours) != (w in theirs) for v, w in pairs)], float)

    def by_cell(structure: Structure, cells: list[int]) -> Structure:
        """The cells also hold what annotations say."""
        return replace(structure, atoms=[atom._replace(isotope=cells[v]) for v, atom in enumerate(structure.atoms)])

    choices = all_mappings(by_cell(a, cells_a), by_cell(b, cells_b), costs, monitor)
    assert choices is not None
    return [w for _, w in sorted(choices.argmax(np.array([-1.0 - len(a.atoms), -1.0])))]


def distinct_images(a: Structure, b: Structure, image: list[int], monitor: Monitor) -> Iterator[list[int]]:
    """One isomorphism of the skeletons for each way in which a's stereo marks can fall on b."""
    group = group_of(Encoder(b.flat).encoded(), monitor)
    generators = [group.moves(number) for number in range(len(group.levels))]
    marked = {v for parity in a.parities for v in parity.atoms + parity.ligands if v >= 0}

    def marks(current: list[int]) -> frozenset[Parity]:
        return frozenset(parity.renamed(current.__getitem__) for parity in a.parities)

    seen, waiting = {marks(image)}, [image]
    yield image
    for current in waiting:
        monitor.poll()
        touched = {current[v] for v in marked}
        for moves in generators:
            if not touched.isdisjoint(moves):
                moved = [moves.get(v, v) for v in current]
                if (own := marks(moved)) not in seen:
                    seen.add(own)
                    waiting.append(moved)
                    yield moved
