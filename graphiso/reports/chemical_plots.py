"""The picture of each kind of result on molecules."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from graphiso._base import counted, printable
from graphiso.chemistry import (
    CommonSubstructure,
    Comparison,
    Molecule,
    MoleculeMatch,
    SubstructureResult,
    Symmetry,
    atom_indices,
)
from graphiso.errors import InputError
from graphiso.reports import chemical_matches, molecules
from graphiso.reports.canvas import caption, colour, orbit_colours, symmetry_caption


def draw_chemical_result(figure: Any, result: Any) -> None:
    if isinstance(result, Comparison) and result.mapping is None:
        chemical_matches.draw_what_is_shared(figure, result)
    elif isinstance(result, Comparison):
        _comparison(figure, result)
    elif isinstance(result, SubstructureResult):
        chemical_matches.draw_substructure(figure, result)
    elif isinstance(result, CommonSubstructure):
        chemical_matches.draw_common_substructure(figure, result)
    elif isinstance(result, MoleculeMatch):
        _match(figure, result)
    elif isinstance(result, Symmetry):
        _symmetry(figure, result)
    else:
        raise InputError(f"there is no picture of a {type(result).__name__}")


def _comparison(figure: Any, result: Comparison) -> None:
    first, second = map(atom_indices, result.molecules)
    mapping = {first[v]: second[w] for v, w in (result.mapping or {}).items()}
    marked = [first[v] for atoms in (*result.differing, *result.unspecified) for v in atoms]
    detail = result.reason
    if marked:
        detail += ". The stereo that differs is in orange"
    caption(figure, result.relation, detail)
    _pair(figure, result.molecules, mapping, (marked, [mapping[v] for v in marked]))


def _match(figure: Any, result: MoleculeMatch) -> None:
    caption(figure, f"distance {result.value:.4g}", f"{counted(len(result.edits), 'edit')}; their atoms are in orange")
    in_a = {atom for edit in result.edits for atom in edit.a or ()}
    in_b = {atom for edit in result.edits for atom in edit.b or ()}
    _pair(figure, result.molecules, result.mapping, (in_a, in_b))


def _symmetry(figure: Any, group: Symmetry) -> None:
    figure.set_size_inches(6.5, 6.5)
    symmetry_caption(figure, group.order, group.orbits, "atoms of one colour are equivalent")
    index = atom_indices(group.molecule)
    colours = {index[atom]: fill for atom, fill in orbit_colours(group.orbits).items()}
    (mol,) = molecules.flattened([group.molecule.mol], {})
    molecules.draw(figure.subplots(), mol, printable(group.molecule.name, 50), colours)


def _pair(figure: Any, pair: Sequence[Molecule], mapping: Mapping[int, int], marked: Sequence[Collection[int]]) -> None:
    mols = molecules.flattened([molecule.mol for molecule in pair], mapping)
    panels = figure.subplots(1, 2)
    for side, partners in enumerate((list(mapping), list(mapping.values()))):
        colours = {atom: colour(i) for i, atom in enumerate(partners)}
        molecules.draw(panels[side], mols[side], molecules.title("AB"[side], pair[side]), colours, marked[side])
