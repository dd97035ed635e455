"""Two molecules side by side, with the atoms and bonds of a diff marked."""

from __future__ import annotations

import io
from typing import Any

from matplotlib.colors import to_rgb
from matplotlib.image import imread
from rdkit import Chem, rdBase
from rdkit.Chem.Draw import rdMolDraw2D

from graphiso._base import printable
from graphiso.chemistry import atom_indices
from graphiso.reports.molecules import flattened, new_drawer, title

_MAX_NUMBERED = 80  # atoms; in a larger molecule only the marked ones get their number
_WHITENESS = 0.35  # of a mark, so that black letters show on it


def draw_molecules(figure: Any, result: Any, colours: dict[str, str]) -> None:
    """`colours` has one for each kind of edit."""
    indices = list(map(atom_indices, result.molecules))
    mapping = {indices[0][v]: indices[1][w] for v, w in result.mapping.items()}
    mols = flattened([molecule.mol for molecule in result.molecules], mapping)
    for side, (axes, molecule) in enumerate(zip(figure.subplots(1, 2), result.molecules, strict=True)):
        marks = {}
        for change in result.edits:
            if change.kind != ("insert", "delete")[side]:
                atoms = tuple(indices[side][atom] for atom in (change.a, change.b)[side])
                marks[atoms] = tuple(_WHITENESS + (1 - _WHITENESS) * part for part in to_rgb(colours[change.kind]))
        axes.imshow(_picture(mols[side], list(indices[side]), marks), interpolation="antialiased")
        axes.set_title(title("AB"[side], molecule))
        axes.set_axis_off()


def _picture(mol: Any, names: list[Any], marks: dict[tuple[int, ...], tuple[float, ...]]) -> Any:
    """`marks` has the colour of single atoms, and of the bonds between pairs."""
    marked = {atom for atoms in marks for atom in atoms}
    for atom in mol.GetAtoms():
        if len(names) <= _MAX_NUMBERED or atom.GetIdx() in marked:
            atom.SetProp("atomNote", printable(names[atom.GetIdx()], 12))
    atoms = {ends[0]: colour for ends, colour in marks.items() if len(ends) == 1}
    bonds = {}
    for ends, colour in marks.items():
        if len(ends) == 2 and (bond := mol.GetBondBetweenAtoms(*ends)) is not None:
            bonds[bond.GetIdx()] = colour
    drawer = new_drawer(highlight_radius=0.3)
    drawer.drawOptions().fixedBondLength = 70  # pixels at most, so that both have one scale unless they are large
    with rdBase.BlockLogs():
        prepared = rdMolDraw2D.PrepareMolForDrawing(Chem.Mol(mol), kekulize=False, addChiralHs=False)
        drawer.DrawMolecule(prepared, list(atoms), list(bonds), atoms, bonds)
    drawer.FinishDrawing()
    return imread(io.BytesIO(drawer.GetDrawingText()))
