"""Stereo marks as parities, which mean the same in any atom order."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain, combinations, starmap
from operator import lt
from typing import NamedTuple

HYDROGEN, LONE_PAIR = -1, -2  # ligands that are no vertices


class Parity(NamedTuple):
    """A centre with four ligands, or a double bond with two at each end. Swapping two ligands flips `even`.

    Even means: seen from the first ligand the others run anticlockwise; or, the first and third are cis.
    """

    atoms: tuple[int, ...]
    ligands: tuple[int, ...]
    even: bool

    @property
    def is_centre(self) -> bool:
        return len(self.atoms) == 1

    @property
    def groups(self) -> list[tuple[int, ...]]:
        """The ligands of each atom."""
        return [self.ligands] if self.is_centre else [self.ligands[:2], self.ligands[2:]]

    def flipped(self) -> Parity:
        return self._replace(even=not self.even)

    def renamed(self, name: Callable[[int], int]) -> Parity:
        """In a normal form, with atoms and ligands falling, so that equal parities are equal tuples."""
        ends, even = [], self.even
        for atom, group in zip(self.atoms, self.groups, strict=True):
            ligands = [v if v < 0 else name(v) for v in group]
            even ^= sum(starmap(lt, combinations(ligands, 2))) % 2 == 1
            ends.append((name(atom), sorted(ligands, reverse=True)))
        ends.sort(reverse=True)
        atoms, groups = zip(*ends, strict=True)
        return Parity(atoms, tuple(chain(*groups)), even)
