"""The pictures of a query in a molecule, and of the part that molecules share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from graphiso import chemistry
from graphiso._base import counted, printable
from graphiso.chemistry import CommonSubstructure, Comparison, SubstructureResult, atom_indices
from graphiso.reports import molecules
from graphiso.reports.canvas import caption, colour

_SHARING_SECONDS = 2.0  # for the common part in the picture of a comparison, which only illustrates it
_COLUMNS = 3
_MAX_PANELS = 12
_LEGEND = "atoms of one colour correspond, and the matched bonds are in orange"


def draw_substructure(figure: Any, result: SubstructureResult) -> None:
    query, molecule = result.query, result.molecule
    own = atom_indices(query.molecule) if query.molecule else range(query.mol.GetNumAtoms())
    theirs = atom_indices(molecule)
    mapping = {own[v]: theirs[w] for v, w in (result.mapping or {}).items()}
    manner = ["induced" if result.induced else "not necessarily induced"]
    if result.stereo:
        manner.append("with stereo")
    caption(figure, f"{result.verdict} ({', '.join(manner)})", _LEGEND if mapping else result.reason)
    if query.molecule is None:
        pattern, title = molecules.with_smarts_labels(query.mol), printable(f"query: {query.name}", 50)
    else:
        pattern, title = query.molecule.mol, molecules.title("query", query.molecule)
    titles = [title, molecules.title("molecule", molecule)]
    bonds = _ends(pattern.GetBonds(), {atom: i for i, atom in enumerate(mapping)})
    _panels(figure, [pattern, molecule.mol], titles, [list(mapping), list(mapping.values())], bonds)


def draw_common_substructure(figure: Any, result: CommonSubstructure) -> None:
    proof = "no common part is larger" if result.optimal else "a larger one may exist"
    detail = f"{proof}; {_LEGEND}" if result.mapping else proof
    if len(result.molecules) > _MAX_PANELS:
        detail += f"; these are the first {_MAX_PANELS} of {len(result.molecules):,} molecules"
    caption(figure, f"{counted(result.size, result.maximise.removesuffix('s'))} in common", detail)
    _common(figure, result)


def draw_what_is_shared(figure: Any, result: Comparison) -> None:
    """For two molecules that have no mapping."""
    common = chemistry.common_substructure(*result.molecules, timeout=_SHARING_SECONDS)
    shared = "They share no atom"
    if common.mapping:
        shared = f"The largest connected part that they share{'' if common.optimal else ', of those found,'} is marked"
    caption(figure, result.relation, f"{result.reason}. {shared}")
    _common(figure, common)


def _common(figure: Any, result: CommonSubstructure) -> None:
    place = {atom: i for i, atom in enumerate(result.atoms[0])}
    bonds = _ends(map(result.molecules[0].mol.GetBondWithIdx, result.bonds[0]), place)
    shown = result.molecules[:_MAX_PANELS]
    sides = "AB" if len(result.molecules) == 2 else [str(k + 1) for k in range(len(shown))]  # as the report names them
    titles = [molecules.title(side, molecule) for side, molecule in zip(sides, shown, strict=False)]
    _panels(figure, [molecule.mol for molecule in shown], titles, result.atoms, bonds)


def _ends(bonds: Iterable[Any], place: Mapping[int, int]) -> list[tuple[int, int]]:
    """Of the bonds whose atoms both have a place."""
    ends = ((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds)
    return [(place[v], place[w]) for v, w in ends if v in place and w in place]


def _panels(
    figure: Any,
    mols: Sequence[Any],
    titles: Sequence[str],
    atoms: Sequence[Sequence[int]],
    bonds: Sequence[tuple[int, int]],
) -> None:
    """Atoms at one place of their lists correspond, and `bonds` are pairs of such places."""
    count = len(mols)
    columns = min(count, _COLUMNS) if count != 4 else 2
    rows = -(-count // columns)
    if count > 2:
        figure.set_size_inches(10, 1.2 + rows * 9.5 / columns)
    for number, (whole, title, own) in enumerate(zip(mols, titles, atoms, strict=False)):
        mol, index = molecules.excerpt(whole, own)
        kept = [index[atom] for atom in own]
        if number == 0:
            first, first_atoms = mol, kept
            (flat,) = molecules.flattened([mol], {})
        else:
            _, flat = molecules.flattened([first, mol], dict(zip(first_atoms, kept, strict=True)))
        if len(index) < whole.GetNumAtoms():
            title += f"\nthe match and its surroundings: {len(index)} of {counted(whole.GetNumAtoms(), 'atom')}"
        colours = {atom: colour(i) for i, atom in enumerate(kept)}
        marked = [(kept[i], kept[j]) for i, j in bonds]
        axes = figure.add_subplot(rows, columns, number + 1)
        molecules.draw(axes, flat, title, colours, marked_bonds=marked, numbers=list(index))
