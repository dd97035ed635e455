"""Stereo marks as parities, which mean the same in any atom order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, permutations, starmap
from operator import lt
from typing import NamedTuple

HYDROGEN, LONE_PAIR = -1, -2  # ligands that are no vertices; a vacant site counts as a lone pair

AXIS, SQUARE, BIPYRAMID, OCTAHEDRON = "axis", "square", "bipyramid", "octahedron"

# Two turns that generate each polyhedron's rotations. A square's places run round it. In the others, the first and
# last places are the poles, and the rest run anticlockwise as seen from the first.
_TURNS: dict[str, list[tuple[int, ...]]] = {
    SQUARE: [(1, 2, 3, 0), (3, 2, 1, 0)],
    BIPYRAMID: [(0, 2, 3, 1, 4), (4, 3, 2, 1, 0)],
    OCTAHEDRON: [(0, 2, 3, 4, 1, 5), (1, 5, 2, 0, 4, 3)],
}


class Parity(NamedTuple):
    """How the ligands of one atom, or of the two ends of a bond or a chain of double bonds, lie in space.

    Without a `shape` it is a tetrahedral centre with four ligands, or a flat bond with two at each end. Swapping two
    ligands of an atom flips `even`, which means: seen from the first ligand the others run anticlockwise; or, the
    first and third are cis. An `AXIS` is even if the torsion from the first ligand to the third is clockwise.
    A polyhedron lists its ligands by place, and is always even.
    """

    atoms: tuple[int, ...]
    ligands: tuple[int, ...]
    even: bool
    shape: str = ""
    group: int = 0
    """Marks of one group flip together. Above 0, both senses are present (AND); below 0, one of them is (OR)."""

    @property
    def is_centre(self) -> bool:
        return len(self.atoms) == 1

    @property
    def is_tetrahedral(self) -> bool:
        return len(self.atoms) == 1 and not self.shape

    @property
    def is_flat(self) -> bool:
        return len(self.atoms) == 2 and not self.shape

    @property
    def is_polyhedron(self) -> bool:
        return self.shape in _TURNS

    @property
    def groups(self) -> list[tuple[int, ...]]:
        """The ligands of each atom."""
        return [self.ligands] if len(self.atoms) == 1 else [self.ligands[:2], self.ligands[2:]]

    def flipped(self) -> Parity:
        """The other sense. For a polyhedron, that is its mirror image."""
        atoms, ligands, even, shape, group = self
        if shape == SQUARE:
            return self
        if shape in _TURNS:
            return self._replace(ligands=max(turned((ligands[-1], *ligands[1:-1], ligands[0]), shape)))
        return Parity(atoms, ligands, not even, shape, group)

    def mirrored(self) -> Parity:
        return self if self.is_flat else self.flipped()

    def others(self) -> list[Parity]:
        """Every other way to arrange the same ligands."""
        if not self.is_polyhedron:
            return [self.flipped()]
        arrangements = {max(turned(ligands, self.shape)) for ligands in set(permutations(self.ligands))}
        return [self._replace(ligands=ligands) for ligands in sorted(arrangements - {self.ligands})]

    def renamed(self, name: Callable[[int], int]) -> Parity:
        """In a normal form, with atoms and ligands falling, so that equal parities are equal tuples."""
        atoms, ligands, even, shape, group = self
        named = [v if v < 0 else name(v) for v in ligands]
        if shape in _TURNS:
            return Parity((name(atoms[0]),), max(turned(named, shape)), True, shape, group)
        if len(atoms) == 1:
            even ^= sum(starmap(lt, combinations(named, 2))) % 2 == 1
            return Parity((name(atoms[0]),), tuple(sorted(named, reverse=True)), even, shape, group)
        even ^= (named[0] < named[1]) != (named[2] < named[3])
        near = (name(atoms[0]), max(named[:2]), min(named[:2]))
        far = (name(atoms[1]), max(named[2:]), min(named[2:]))
        if near < far:
            near, far = far, near
        return Parity((near[0], far[0]), near[1:] + far[1:], even, shape, group)


def turned(ligands: Sequence[int], shape: str) -> set[tuple[int, ...]]:
    """The ligands by place, after each rotation of the polyhedron."""
    return {tuple(map(ligands.__getitem__, rotation)) for rotation in _rotations(shape)}


@cache
def _rotations(shape: str) -> list[tuple[int, ...]]:
    found = list(_TURNS[shape])
    for rotation in found:
        for turn in _TURNS[shape]:
            product = tuple(rotation[place] for place in turn)
            if product not in found:
                found.append(product)
    return found


def padded(ligands: Sequence[int], hydrogens: int, size: int) -> tuple[int, ...]:
    """As in RDKit, a hydrogen without an atom comes last, and a lone pair after that."""
    return (*ligands, *[HYDROGEN] * hydrogens, *[LONE_PAIR] * size)[:size]
