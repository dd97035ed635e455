"""The least RMSD, against RDKit."""

import random

import numpy as np
import pytest
from chemistry.renumbering import renumbered
from rdkit import Chem
from rdkit.Chem import AllChem, rdMolAlign
from scipy.spatial.transform import Rotation

from graphiso import InputError, chemistry


def poses(smiles, hydrogens):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMultipleConfs(mol, 2, randomSeed=1)
    mol = mol if hydrogens else Chem.RemoveHs(mol)
    return [renumbered(Chem.Mol(mol, confId=number), random.Random(number)) for number in (0, 1)]


@pytest.mark.parametrize("listed", [0, 10**6])
@pytest.mark.parametrize(
    ("smiles", "hydrogens"),
    [
        ("CC(C)(C)c1ccc(C(F)(F)F)cc1", False),
        ("CC(C)(C)O", True),
        ("OC(=O)C1CCC1", True),
        ("C1CCCCC1", False),
        ("O." * 5 + "O", False),
    ],
)
def test_rmsd_agrees_with_rdkit(smiles, hydrogens, listed, monkeypatch):
    monkeypatch.setattr("graphiso.chemistry.conformers._LISTED", listed)
    a, b = poses(smiles, hydrogens)
    for align, peer in ((False, rdMolAlign.CalcRMS), (True, rdMolAlign.GetBestRMS)):
        overlay = chemistry.rmsd(a, b, align=align, hydrogens=hydrogens)
        assert overlay.value == pytest.approx(peer(Chem.Mol(a), b), abs=1e-4)
        X, Y = (
            m.GetConformer().GetPositions()[list(atoms)]
            for m, atoms in ((a, overlay.mapping), (b, overlay.mapping.values()))
        )
        assert np.sqrt(((X @ overlay.rotation.T + overlay.translation - Y) ** 2).sum(1).mean()) == pytest.approx(
            overlay.value
        )


def test_rmsd_of_swapped_fluorines_and_of_countless_mappings():
    a = poses("FC(F)(F)CO", False)[0]
    b, (i, j, _) = Chem.Mol(a), [atom.GetIdx() for atom in a.GetAtoms() if atom.GetSymbol() == "F"]
    positions = a.GetConformer().GetPositions()
    positions[[i, j]] = positions[[j, i]]
    b.GetConformer().SetPositions(positions)
    overlay = chemistry.rmsd(a, b)
    assert (overlay.value, overlay.mapping[i], overlay.mapping[j]) == (pytest.approx(0, abs=1e-9), j, i)

    a = poses("[Si]" + "(OC(C)(C)C)" * 3 + "OC(C)(C)C", True)[0]  # about 7e13 mappings
    b = renumbered(a, random.Random(1))
    b.GetConformer().SetPositions(Rotation.random(random_state=1).apply(b.GetConformer().GetPositions()) + 3)
    assert chemistry.rmsd(a, b, align=True, hydrogens=True).value < 1e-6
    with pytest.raises(InputError, match="no coordinates"):
        chemistry.rmsd("CC", "CC")
