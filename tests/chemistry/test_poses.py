"""Many poses at once, against RDKit and spyrmsd."""

import csv
import random

import pytest
from molecule_samples import embedded, pdbqt
from rdkit import Chem
from rdkit.Chem import AllChem, rdMolAlign

from graphiso import InputError, chemistry


def shuffled(mol, seed):
    order = list(range(mol.GetNumAtoms()))
    random.Random(seed).shuffle(order)
    return Chem.RenumberAtoms(mol, order)


def heavy(smiles, seed=1):
    return Chem.RemoveHs(embedded(smiles, seed))


def at_places_of(reference, smiles):
    """Another form of the molecule, whose SMILES has the atoms in the same order."""
    mol = Chem.MolFromSmiles(smiles)
    mol.AddConformer(reference.GetConformer())
    return shuffled(mol, 0)


def sdf(*mols):
    return "".join(f"{mol if isinstance(mol, str) else Chem.MolToMolBlock(mol)}$$$$\n" for mol in mols)


@pytest.mark.parametrize("smiles", ["CC(C)Cc1ccc(cc1)C(C)C(=O)[O-]", "FC(F)(F)c1cc(cc(c1)C(C)(C)C)[N+](=O)[O-]"])
def test_values_agree_with_rdkit_and_spyrmsd(smiles):
    reference = heavy(smiles)
    poses = [shuffled(heavy(smiles, seed), seed) for seed in range(2, 6)]
    for align, oracle in ((False, rdMolAlign.CalcRMS), (True, rdMolAlign.GetBestRMS)):
        values = [pose.value for pose in chemistry.rmsd_all(reference, poses, align=align)]
        assert values == pytest.approx([oracle(Chem.Mol(pose), reference) for pose in poses], abs=1e-5)
    symmrmsd = pytest.importorskip("spyrmsd.rmsd").symmrmsd

    def arrays(mol):
        return (
            mol.GetConformer().GetPositions(),
            [a.GetAtomicNum() for a in mol.GetAtoms()],
            Chem.GetAdjacencyMatrix(mol),
        )

    for align in (False, True):
        for pose, found in zip(
            poses, chemistry.rmsd_all(reference, poses, align=align, connectivity=True), strict=True
        ):
            pairs = [value for pair in zip(arrays(reference), arrays(pose), strict=True) for value in pair]
            assert found.value == pytest.approx(symmrmsd(*pairs, minimize=align), abs=1e-4)


@pytest.mark.parametrize(
    ("first", "second", "matched", "ignore"),
    [
        ("NCCc1ccccc1", "[NH3+]CCc1ccccc1", "protonation", "charges"),
        ("Cc1c[nH]cn1", "Cc1c[nH]c[nH+]1", "protonation", "charges"),
        ("Cc1c[nH]cn1", "Cc1c[nH+]c[nH]1", "protonation", "charges"),
        ("Cc1c[nH]cn1", "Cc1cnc[nH]1", "tautomer", "tautomers"),
        ("Oc1ccccn1", "O=c1cccc[nH]1", "tautomer", "tautomers"),
        ("CC(=O)CC(=O)OC", "CC(O)=CC(=O)OC", "tautomer", "tautomers"),
        ("NCc1cccc(O)n1", "[NH3+]Cc1cccc(=O)[nH]1", "tautomer", ("charges", "tautomers")),
    ],
)
def test_protonation_states_and_tautomers(first, second, matched, ignore):
    reference = heavy(first)
    pose = at_places_of(reference, second)
    (found,) = chemistry.rmsd_all(reference, pose)
    assert (found.value, found.matched) == (pytest.approx(0, abs=1e-9), matched)
    assert chemistry.rmsd(reference, pose, ignore=ignore).value == pytest.approx(0, abs=1e-9)
    assert "--ignore" in next(chemistry.rmsd_all(reference, pose, strict=True)).error
    with pytest.raises(InputError, match="not conformers"):
        chemistry.rmsd(reference, pose)


@pytest.mark.parametrize(("first", "second"), [("O=C1C=CC(=O)C=C1", "Oc1ccc(O)cc1"), ("C=CCCC", "CC=CCC")])
def test_other_compounds_on_one_skeleton_need_connectivity(first, second):
    reference = heavy(first)
    pose = at_places_of(reference, second)
    assert "--connectivity" in next(chemistry.rmsd_all(reference, pose)).error
    assert next(chemistry.rmsd_all(reference, pose, connectivity=True)).value == pytest.approx(0, abs=1e-9)


def test_salts_and_conformers():
    salt = Chem.AddHs(Chem.MolFromSmiles("[NH3+]CCc1ccccc1.[Cl-]"))
    AllChem.EmbedMultipleConfs(salt, 3, randomSeed=1)
    base = Chem.GetMolFrags(salt, asMols=True)[0]
    values = [pose.value for pose in chemistry.rmsd_all(base, salt, ignore="salts")]
    assert (len(values), values[0], min(values[1:]) > 0.1) == (3, pytest.approx(0, abs=1e-9), True)
    assert "--ignore salts" in next(chemistry.rmsd_all(base, salt)).error


def test_the_command_goes_on_past_bad_poses(cli, file, tmp_path):
    mols = [embedded("CC(=O)Nc1ccc(O)cc1", seed) for seed in (1, 2, 3)]
    reference = file("reference.sdf", sdf(mols[0]))
    poses = file("poses.sdf", sdf(mols[1], "broken\n", embedded("CCO"), mols[2]))
    docked = file("docked.pdbqt", f"MODEL 1\nREMARK VINA RESULT:  -7.5 0 0\n{pdbqt(mols[1])}ENDMDL\n")
    done = cli("rmsd", reference, poses, docked, "--json", "--output", tmp_path / "out.csv")
    first, last = (rdMolAlign.CalcRMS(Chem.RemoveHs(mol), Chem.RemoveHs(mols[0])) for mol in mols[1:])
    assert done.status == 2
    assert done.json["rmsd"] == pytest.approx([first, None, None, last, first], abs=1e-3)
    assert "record 2" in done.json["errors"][0]
    assert "C8H9NO2 and C2H6O" in done.json["errors"][1]
    assert list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))[4]["VINA RESULT"] == "-7.5"
    done = cli("rmsd", reference, docked)
    assert (done.status, f"{first:.3f}"[:4] in done.out, "perceived" in done.out) == (0, True, True)
    assert cli("rmsd", reference, poses, "--timeout", 0, "--json").status == 3
    assert "no coordinates" in cli("rmsd", file("a.smi", "CCO\n"), poses).err
