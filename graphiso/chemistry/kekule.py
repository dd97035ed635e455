"""Places double bonds, given each atom's number of pi bonds. That is a matching, found by Edmonds's method."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

_NONE = -1


class Kekule:
    """An atom has one slot for each of its pi bonds. A pi bond matches two slots of neighbouring atoms."""

    def __init__(self, neighbours: Sequence[Sequence[int]], pi_bonds: Mapping[int, int]) -> None:
        self._atom_of = [v for v, count in pi_bonds.items() for _ in range(count)]
        slots: dict[int, list[int]] = {}
        for slot, v in enumerate(self._atom_of):
            slots.setdefault(v, []).append(slot)
        self._around = [[slot for w in neighbours[v] for slot in slots.get(w, ())] for v in self._atom_of]
        self._mate = [_NONE] * len(self._atom_of)
        for slot, around in enumerate(self._around):
            if self._mate[slot] == _NONE:
                free = next((other for other in around if self._mate[other] == _NONE), None)
                if free is not None:
                    self._mate[slot], self._mate[free] = free, slot
        self._could_be_spare: set[int] = set()
        for slot in range(len(self._mate)):
            if self._mate[slot] == _NONE:
                self._grow(slot)
        self.spare = self._mate.count(_NONE)
        """The number of slots that no placing fills."""

    def extra_orders(self) -> Counter[tuple[int, int]]:
        """The number of pi bonds on each bond, whose lower atom comes first."""
        pairs = ((self._atom_of[slot], self._atom_of[mate]) for slot, mate in enumerate(self._mate) if mate != _NONE)
        return Counter((v, w) for v, w in pairs if v < w)

    def atoms_left_spare(self) -> set[int]:
        """If just one slot is spare, all the atoms that it can be on."""
        return {self._atom_of[slot] for slot in self._could_be_spare} if self.spare == 1 else set()

    def _grow(self, root: int) -> None:
        """Follow alternating paths from a spare slot. Use one that ends at another; or else note where they lead."""
        mate = self._mate
        parent = [_NONE] * len(mate)
        base = list(range(len(mate)))  # of the odd cycle that a slot has been merged into
        outer = {root}
        queue = [root]
        for slot in queue:
            for other in self._around[slot]:
                if base[slot] == base[other] or mate[slot] == other:
                    continue
                if other in outer:
                    merged = self._merge(slot, other, parent, base)
                    queue += [member for member in merged if member not in outer]
                    outer.update(merged)
                elif parent[other] == _NONE:
                    parent[other] = slot
                    if mate[other] == _NONE:
                        self._flip(other, parent)
                        return
                    outer.add(mate[other])
                    queue.append(mate[other])
        self._could_be_spare |= outer

    def _merge(self, first: int, second: int, parent: list[int], base: list[int]) -> list[int]:
        """Shrink the odd cycle that the bond between two outer slots closes, and return its slots."""
        mate = self._mate
        to_root = [base[first]]
        while mate[to_root[-1]] != _NONE:
            to_root.append(base[parent[mate[to_root[-1]]]])
        meeting = base[second]
        while meeting not in to_root:
            meeting = base[parent[mate[meeting]]]
        inside: set[int] = set()
        for slot, across in ((first, second), (second, first)):
            while base[slot] != meeting:
                inside.update((base[slot], base[mate[slot]]))
                parent[slot] = across
                across = mate[slot]
                slot = parent[across]
        merged = [slot for slot, own in enumerate(base) if own in inside]
        for slot in merged:
            base[slot] = meeting
        return merged

    def _flip(self, end: int, parent: list[int]) -> None:
        while end != _NONE:
            before = parent[end]
            following = self._mate[before]
            self._mate[end], self._mate[before] = before, end
            end = following
