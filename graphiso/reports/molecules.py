"""Molecules as RDKit draws them, with atoms numbered and coloured."""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from matplotlib.colors import to_rgb
from matplotlib.image import imread
from rdkit import Chem, rdBase
from rdkit.Chem import rdDepictor, rdMolAlign
from rdkit.Chem.Draw import rdMolDraw2D

from graphiso._base import printable
from graphiso.chemistry import Molecule, is_from_smiles
from graphiso.reports.canvas import MARK, panel_title

_MAX_NUMBERED = 80  # atoms; more numbers would hide the bonds
_PIXELS = (760, 660)
_MAX_WHOLE = 150  # atoms; in a larger molecule a match could not be made out
_SURROUNDINGS = 25  # atoms beside a match
_LABEL_LENGTH = 14  # characters of a query atom
_LABEL_KEYS = ("atomLabel", "dummyLabel", "_displayLabel", "_displayLabelW")
_TAG = re.compile(r"</?(sub|sup|lit)>")
_BOND_MARK = (0.96, 0.66, 0.42)  # a paler MARK, since the bond is drawn over it


def flattened(mols: list[Any], mapping: Mapping[int, int]) -> list[Any]:
    """Copies with 2D coordinates, where the second lies as far as it can like the first."""
    copies = [Chem.Mol(mol) for mol in mols]
    with rdBase.BlockLogs():
        for mol in copies:
            _drop_markup(mol)
            Chem.FastFindRings(mol)
            rdDepictor.Compute2DCoords(mol)
        if len(mapping) > 2:
            pairs = [(w, v) for v, w in mapping.items()]
            rdMolAlign.AlignMol(copies[1], copies[0], atomMap=pairs)  # a turn through space may flip the page
            conformer = copies[1].GetConformer()
            conformer.SetPositions(conformer.GetPositions() * [1, 1, 0])
    return copies


def _drop_markup(mol: Any) -> None:
    """RDKit reads tags in the labels that a file gives to atoms, and crashes on some, such as "<sub>R"."""
    for atom in mol.GetAtoms():
        for key in filter(atom.HasProp, _LABEL_KEYS):
            label = printable(atom.GetProp(key))
            while _TAG.search(label):
                label = _TAG.sub("", label)
            atom.SetProp(key, label)


def excerpt(mol: Any, matched: Collection[int]) -> tuple[Any, dict[int, int]]:
    """Of a large molecule, only the matched atoms and the nearest others; and the new index of each atom that stays."""
    room = len(matched) + _SURROUNDINGS
    if not matched or mol.GetNumAtoms() <= max(room, _MAX_WHOLE):
        return mol, {atom: atom for atom in range(mol.GetNumAtoms())}
    nearest = list(matched)
    kept = set(nearest)
    for atom in nearest:
        for other in map(Chem.Atom.GetIdx, mol.GetAtomWithIdx(atom).GetNeighbors()):
            if other not in kept and len(kept) < room:
                kept.add(other)
                nearest.append(other)
    part = Chem.RWMol(mol)
    rim = {other.GetIdx() for atom in kept for other in mol.GetAtomWithIdx(atom).GetNeighbors()} - kept
    part.BeginBatchEdit()
    for atom in part.GetAtoms():
        if atom.GetIdx() in rim:  # so that a cut chain is not taken for a methyl group
            atom.SetProp("atomLabel", "...")
        elif atom.GetIdx() not in kept:
            part.RemoveAtom(atom.GetIdx())
    part.CommitBatchEdit()
    part.UpdatePropertyCache(strict=False)
    return part.GetMol(), {atom: i for i, atom in enumerate(sorted(kept | rim))}


def with_smarts_labels(query: Any) -> Any:
    """RDKit would draw most query atoms as a question mark, or as a plain carbon."""
    copy = Chem.Mol(query)
    for atom in copy.GetAtoms():
        if atom.HasQuery():
            atom.SetProp("atomLabel", printable(atom.GetSmarts(), _LABEL_LENGTH))
    return copy


def title(side: str, molecule: Molecule) -> str:
    if is_from_smiles(molecule) and molecule.reading is None:  # its slashes are no folders
        return printable(f"{side}: {molecule.name}", 50)
    return panel_title(side, molecule.name)


def new_drawer(highlight_radius: float) -> Any:
    """In black and white, so that only marks have colour."""
    drawer = rdMolDraw2D.MolDraw2DCairo(*_PIXELS)
    options = drawer.drawOptions()
    options.prepareMolsBeforeDrawing = False
    options.useBWAtomPalette()
    options.maxFontSize = 36
    options.bondLineWidth = 1.3
    options.highlightRadius = highlight_radius
    return drawer


def draw(
    axes: Any,
    mol: Any,
    title: str,
    colours: Mapping[int, Any],
    marked: Collection[int] = (),
    *,
    marked_bonds: Collection[tuple[int, int]] = (),
    numbers: Sequence[int] = (),
) -> None:
    """`numbers` are those to write beside the atoms, if not their indices."""
    drawer = new_drawer(highlight_radius=0.25)
    with rdBase.BlockLogs():
        prepared = rdMolDraw2D.PrepareMolForDrawing(mol, kekulize=False, addChiralHs=False)
        if mol.GetNumAtoms() <= _MAX_NUMBERED:
            for atom, number in enumerate(numbers or range(mol.GetNumAtoms())):
                prepared.GetAtomWithIdx(atom).SetProp("atomNote", str(number))
        bonds = [prepared.GetBondBetweenAtoms(*ends).GetIdx() for ends in marked_bonds]
        fills = {atom: tuple(fill) for atom, fill in colours.items()} | dict.fromkeys(marked, to_rgb(MARK))
        radii = dict.fromkeys(marked, 0.42)
        drawer.DrawMolecule(
            prepared,
            highlightAtoms=list(fills),
            highlightBonds=bonds,
            highlightBondColors=dict.fromkeys(bonds, _BOND_MARK),
            highlightAtomColors=fills,
            highlightAtomRadii=radii,
        )
    drawer.FinishDrawing()
    axes.imshow(imread(io.BytesIO(drawer.GetDrawingText())), interpolation="antialiased")
    axes.set_title(title)
    axes.set_axis_off()
