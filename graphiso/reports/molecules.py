"""Molecules as RDKit draws them, with atoms numbered and coloured."""

from __future__ import annotations

import io
from collections.abc import Collection, Mapping
from typing import Any

from matplotlib.colors import to_rgb
from matplotlib.image import imread
from rdkit import Chem, rdBase
from rdkit.Chem import rdDepictor, rdMolAlign
from rdkit.Chem.Draw import rdMolDraw2D

from graphiso.reports.canvas import MARK

_MAX_NUMBERED = 80  # atoms; more numbers would hide the bonds


def flattened(mols: list[Any], mapping: Mapping[int, int]) -> list[Any]:
    """Copies with 2D coordinates, where the second lies as far as it can like the first."""
    copies = [Chem.Mol(mol) for mol in mols]
    with rdBase.BlockLogs():
        for mol in copies:
            Chem.FastFindRings(mol)
            rdDepictor.Compute2DCoords(mol)
        if len(mapping) > 2:
            pairs = [(w, v) for v, w in mapping.items()]
            rdMolAlign.AlignMol(copies[1], copies[0], atomMap=pairs)  # a turn through space may flip the page
            conformer = copies[1].GetConformer()
            conformer.SetPositions(conformer.GetPositions() * [1, 1, 0])
    return copies


def draw(axes: Any, mol: Any, title: str, colours: Mapping[int, Any], marked: Collection[int] = ()) -> None:
    drawer = rdMolDraw2D.MolDraw2DCairo(760, 660)
    options = drawer.drawOptions()
    options.addAtomIndices = mol.GetNumAtoms() <= _MAX_NUMBERED
    options.prepareMolsBeforeDrawing = False
    options.useBWAtomPalette()
    options.maxFontSize = 36
    options.bondLineWidth = 1.3
    options.highlightRadius = 0.25
    with rdBase.BlockLogs():
        prepared = rdMolDraw2D.PrepareMolForDrawing(mol, kekulize=False, addChiralHs=False)
        fills = {atom: tuple(fill) for atom, fill in colours.items()} | dict.fromkeys(marked, to_rgb(MARK))
        radii = dict.fromkeys(marked, 0.42)
        drawer.DrawMolecule(
            prepared, highlightAtoms=list(fills), highlightBonds=[], highlightAtomColors=fills, highlightAtomRadii=radii
        )
    drawer.FinishDrawing()
    axes.imshow(imread(io.BytesIO(drawer.GetDrawingText())), interpolation="antialiased")
    axes.set_title(title)
    axes.set_axis_off()
