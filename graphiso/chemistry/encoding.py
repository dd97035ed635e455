"""A `Structure` as a labelled graph whose isomorphisms are exactly those that keep its stereo.

Four ligands can be paired off in three ways, and a permutation of the ligands turns those three pairings without
reversing them exactly when it is even. So a centre becomes a directed triangle of its pairings. A double bond gets
a vertex, labelled cis or trans, for each pair of ligands across it, and an axis one labelled with the sense of the
torsion. Any other polyhedron gets a vertex for each of its rotations, joined to each ligand by the place it is in.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from operator import itemgetter

from graphiso._base import Monitor
from graphiso.chemistry.parities import AXIS, BIPYRAMID, HYDROGEN, LONE_PAIR, OCTAHEDRON, SQUARE, Parity, turned
from graphiso.chemistry.structure import Structure
from graphiso.graph import Attributes, Graph
from graphiso.search import Encoding, canonical_serialisation, edge_code, encode_labelled, serialisation_and_order

ATTRIBUTES = Attributes(("atom",), ("link",))

# Labels of the added vertices, and of links. Stored keys and certificates depend on them.
_PAIRING, _HALF, _CIS, _TRANS, _HYDROGEN, _EVIDENCE = ((-number,) for number in range(1, 7))
_CLOCKWISE, _ANTICLOCKWISE, _AND, _OR, _SENSE, _MEMBER, _COPY, _TEXT = ((-number,) for number in range(7, 15))
_POLYHEDRA = {SQUARE: -15, BIPYRAMID: -16, OCTAHEDRON: -17}
_BOND, _OWNER, _LIGAND, _TURN = range(4)
_PART, _FIRST_PLACE = 4, 5
_CODES = [edge_code(link, directed=link == _TURN) for link in range(_FIRST_PLACE + 6)]


class Encoder:
    """The structure's vertices come first, and keep their numbers."""

    def __init__(self, structure: Structure) -> None:
        self.labels: list[tuple[int, ...]] = list(map(tuple, structure.atoms))
        self.tails = list(map(itemgetter(0), structure.bonds))
        self.heads = list(map(itemgetter(1), structure.bonds))
        self.links = [_BOND] * len(self.tails)
        if structure.mixture:
            self._add_mixture(structure)
        elif structure.parities:
            self._add_parities(structure.parities)
        for text, members in structure.annotations:
            self._add((*_TEXT, *text.encode(errors="backslashreplace")), members, ())
        for evidence in sorted(structure.unrepresented.values()):
            self._add((*_EVIDENCE, *hashlib.sha256(evidence.encode()).digest()), (), ())

    @property
    def is_extended(self) -> bool:
        """Whether it has a kind of vertex that the scheme graphiso-mol1 lacks."""
        return min(self.labels, default=_EVIDENCE)[0] < _EVIDENCE[0]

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

    def form(self, monitor: Monitor | None = None) -> bytes:
        """Equal exactly for structures that are the same."""
        graph, legend = self.encoded()
        return repr(legend).encode() + canonical_serialisation(graph, monitor)

    def form_and_order(self, monitor: Monitor | None = None) -> tuple[bytes, list[int]]:
        """The form, and the vertices in its order."""
        graph, legend = self.encoded()
        serialisation, order = serialisation_and_order(graph, monitor)
        return repr(legend).encode() + serialisation, order

    def _add(self, label: tuple[int, ...], owners: tuple[int, ...], ligands: tuple[int, ...]) -> int:
        vertex = len(self.labels)
        self.labels.append(label)
        self.tails += [vertex] * (len(owners) + len(ligands))
        self.heads += owners + ligands
        self.links += [_OWNER] * len(owners) + [_LIGAND] * len(ligands)
        return vertex

    def _add_parities(self, parities: Sequence[Parity]) -> None:
        """A group has a vertex for each sense, which holds all its marks that way round. The two look alike."""
        senses: dict[int, list[int]] = {}
        for parity in parities:
            if not parity.group:
                self._add_parity(parity)
                continue
            if parity.group not in senses:
                group = self._add(_AND if parity.group > 0 else _OR, (), ())
                senses[parity.group] = [self._add(_SENSE, (group,), ()) for _ in range(2)]
            for sense, mark in zip(senses[parity.group], (parity, parity.flipped()), strict=True):
                first = len(self.labels)
                self._add_parity(mark)
                self._gather(sense, first)

    def _add_mixture(self, structure: Structure) -> None:
        """Each stereoisomer is a whole copy of the skeleton, so that each can be mapped in a way of its own."""
        for members in structure.mixture:
            alternative = self._add(_OR, (), ())
            for parities in members:
                member = self._add(_MEMBER, (alternative,), ())
                copy = Encoder(replace(structure, parities=parities, mixture=()))
                first = len(self.labels)
                self.labels += [(*_COPY, *label) for label in copy.labels]
                self.tails += [first + v for v in copy.tails]
                self.heads += [first + v for v in copy.heads]
                self.links += copy.links
                self._gather(member, first)

    def _gather(self, whole: int, first: int) -> None:
        """Make the vertices from `first` on parts of `whole`."""
        parts = range(first, len(self.labels))
        self.tails += parts
        self.heads += [whole] * len(parts)
        self.links += [_PART] * len(parts)

    def _add_parity(self, parity: Parity) -> None:
        atoms, ligands = parity.atoms, parity.ligands
        if parity.shape in _POLYHEDRA:
            self._add_polyhedron(parity)
        elif len(atoms) == 1:
            self._add_centre(parity, self._ligands(atoms[0], ligands))
        else:
            self._add_bond(parity, self._ligands(atoms[0], ligands[:2]), self._ligands(atoms[1], ligands[2:]))

    def _add_polyhedron(self, parity: Parity) -> None:
        for ligands in sorted(turned(parity.ligands, parity.shape)):
            without_vertices = [min(v, 0) for v in ligands]
            rotation = self._add((_POLYHEDRA[parity.shape], *without_vertices), parity.atoms, ())
            for place, v in enumerate(ligands):
                if v >= 0:
                    self.tails.append(rotation)
                    self.heads.append(v)
                    self.links.append(_FIRST_PLACE + place)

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

    def _add_bond(self, parity: Parity, near: tuple[int, ...], far: tuple[int, ...]) -> None:
        like, unlike = (_CLOCKWISE, _ANTICLOCKWISE) if parity.shape == AXIS else (_CIS, _TRANS)
        for (i, v), (j, w) in product(enumerate(near), enumerate(far)):
            if v >= 0 and w >= 0:
                self._add(like if (i == j) == parity.even else unlike, parity.atoms, (v, w))
