"""A `Structure` as a labelled graph whose isomorphisms are exactly those that keep its stereo.

Four ligands can be paired off in three ways, and a permutation of the ligands turns those three pairings without
reversing them exactly when it is even. So a centre becomes a directed triangle of its pairings. A double bond gets
a vertex, labelled cis or trans, for each pair of ligands across it.
"""

from __future__ import annotations

import hashlib
from itertools import product
from operator import itemgetter

from graphiso.chemistry.parities import HYDROGEN, LONE_PAIR, Parity
from graphiso.chemistry.structure import Structure
from graphiso.graph import Attributes, Graph
from graphiso.search import Encoding, canonical_serialisation, edge_code, encode_labelled, serialisation_and_order

ATTRIBUTES = Attributes(("atom",), ("link",))

# Labels of the added vertices, and of links. Stored keys and certificates depend on them.
_PAIRING, _HALF, _CIS, _TRANS, _HYDROGEN, _EVIDENCE = ((-number,) for number in range(1, 7))
_BOND, _OWNER, _LIGAND, _TURN = range(4)
_CODES = [edge_code(link, directed=link == _TURN) for link in range(4)]


class Encoder:
    """The structure's vertices come first, and keep their numbers."""

    def __init__(self, structure: Structure) -> None:
        self.labels: list[tuple[int, ...]] = list(map(tuple, structure.atoms))
        self.tails = list(map(itemgetter(0), structure.bonds))
        self.heads = list(map(itemgetter(1), structure.bonds))
        self.links = [_BOND] * len(self.tails)
        for parity in structure.parities:
            groups = [self._ligands(atom, group) for atom, group in zip(parity.atoms, parity.groups, strict=True)]
            if parity.is_centre:
                self._add_centre(parity, groups[0])
            else:
                self._add_double_bond(parity, *groups)
        for evidence in sorted(structure.unrepresented.values()):
            self._add((*_EVIDENCE, *hashlib.sha256(evidence.encode()).digest()), (), ())

    def graph(self, name: str = "") -> Graph:
        return Graph(
            len(self.labels),
            self.tails,
            self.heads,
            directed=[link == _TURN for link in self.links],
            node_attrs={"atom": self.labels},
            edge_attrs={"link": self.links},
            name=name,
        )

    def encoded(self) -> Encoding:
        """For the search. This skips `Graph` and its tokens, which would double a key's cost."""
        codes = list(map(_CODES.__getitem__, self.links)) if any(self.links) else None
        return encode_labelled(self.labels, self.tails, self.heads, codes)

    def form(self) -> bytes:
        """Equal exactly for structures that are the same."""
        graph, legend = self.encoded()
        return repr(legend).encode() + canonical_serialisation(graph)

    def form_and_order(self) -> tuple[bytes, list[int]]:
        """The form, and the vertices in its order."""
        graph, legend = self.encoded()
        serialisation, order = serialisation_and_order(graph)
        return repr(legend).encode() + serialisation, order

    def _add(self, label: tuple[int, ...], owners: tuple[int, ...], ligands: tuple[int, ...]) -> int:
        vertex = len(self.labels)
        self.labels.append(label)
        self.tails += [vertex] * (len(owners) + len(ligands))
        self.heads += owners + ligands
        self.links += [_OWNER] * len(owners) + [_LIGAND] * len(ligands)
        return vertex

    def _ligands(self, atom: int, group: tuple[int, ...]) -> tuple[int, ...]:
        """At most the last ligand may go without a vertex. Beside a lone pair, a hydrogen therefore gets one."""
        if group[-2:] == (HYDROGEN, LONE_PAIR):
            return (*group[:-2], self._add(_HYDROGEN, (atom,), ()), LONE_PAIR)
        return group

    def _add_centre(self, parity: Parity, ligands: tuple[int, ...]) -> None:
        """Pairing i puts ligand i with the last one, and the other two together."""
        *three, last = ligands
        if last < 0:  # a hydrogen or a lone pair, so its partner alone names the pairing
            ring = [self._add(_PAIRING, parity.atoms, (v,)) for v in three]
        else:
            ring = [self._add(_PAIRING, parity.atoms, ()) for _ in three]
            for i, pairing in enumerate(ring):
                self._add(_HALF, (pairing,), (three[i], last))
                self._add(_HALF, (pairing,), (three[i - 1], three[i - 2]))
        step = 1 if parity.even else 2
        self.tails += ring
        self.heads += ring[step:] + ring[:step]
        self.links += [_TURN] * 3

    def _add_double_bond(self, parity: Parity, near: tuple[int, ...], far: tuple[int, ...]) -> None:
        for (i, v), (j, w) in product(enumerate(near), enumerate(far)):
            if v >= 0 and w >= 0:
                self._add(_CIS if (i == j) == parity.even else _TRANS, parity.atoms, (v, w))
