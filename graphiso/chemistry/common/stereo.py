"""A molecule's stereo as senses of three bonds, which is the least that shows a centre or a double bond's geometry.

Senses compare parities under the mapping. CIP labels would not do: a change far from a centre can turn R into S.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import TypeAlias

from graphiso.chemistry.common.outlines import Outline
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.perception import as_written
from graphiso.chemistry.standardising import without_exchanging_centres

Triple: TypeAlias = tuple[int, int, int]
Senses: TypeAlias = dict[Triple, bool]
_EdgeAt: TypeAlias = dict[tuple[int, int], int]


def senses_of(molecule: Molecule, outline: Outline) -> tuple[Senses, list[str]]:
    """The senses by the outline's edges, and notes on the stereo that they leave out.

    Three bonds at a centre are true if they run anticlockwise as seen from its fourth ligand. Three in a path are true
    if the outer two are cis.
    """
    structure = without_exchanging_centres(as_written(molecule, with_stereo=True))
    edge_at: _EdgeAt = {}
    for edge, (v, w) in enumerate(zip(outline.side.sources.tolist(), outline.side.targets.tolist(), strict=True)):
        edge_at[outline.atoms[v], outline.atoms[w]] = edge_at[outline.atoms[w], outline.atoms[v]] = edge
    senses: Senses = {}
    notes = dict.fromkeys(structure.notes)
    for parity in structure.parities:
        if parity.group:
            notes["has centres in an AND or OR group, which count as unspecified"] = None
        elif parity.is_tetrahedral:
            senses.update(_around_centre(parity, edge_at))
        elif parity.is_flat and parity.atoms in edge_at:
            senses.update(_across_bond(parity, edge_at))
        else:
            notes["has stereo other than tetrahedral centres and double bonds, which is not compared"] = None
    return senses, [f"{molecule.name} {note}" for note in notes]


def _around_centre(parity: Parity, edge_at: _EdgeAt) -> Iterator[tuple[Triple, bool]]:
    edges = [edge_at.get((parity.atoms[0], ligand)) for ligand in parity.ligands]
    for order in permutations(range(4)):
        _, a, b, c = (edges[place] for place in order)
        if a is not None and b is not None and c is not None:
            swaps = sum(early > late for early, late in combinations(order, 2))
            yield (a, b, c), parity.even == (swaps % 2 == 0)


def _across_bond(parity: Parity, edge_at: _EdgeAt) -> Iterator[tuple[Triple, bool]]:
    near, far = parity.atoms
    for i, j in product(range(2), repeat=2):
        before, after = edge_at.get((near, parity.ligands[i])), edge_at.get((far, parity.ligands[2 + j]))
        if before is not None and after is not None:
            for a, b, c in permutations((before, edge_at[near, far], after)):
                yield (a, b, c), parity.even == (i == j)
