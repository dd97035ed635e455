"""PDB, PDBQT and XYZ files, against the molecules that they were written from."""

import random

import pytest
from molecule_samples import embedded, pdbqt
from rdkit import Chem

from graphiso import InputError, chemistry

NO_CONECT = 10  # RDKit's flavour
WRITERS = {
    "all.xyz": Chem.MolToXYZBlock,
    "all.pdb": Chem.MolToPDBBlock,
    "heavy.pdb": lambda mol: Chem.MolToPDBBlock(Chem.RemoveHs(mol)),
    "bare.pdb": lambda mol: Chem.MolToPDBBlock(Chem.RemoveHs(mol), flavor=NO_CONECT),
    "doubles.pdb": lambda mol: Chem.MolToPDBBlock(Chem.RemoveHs(mol), flavor=2),
    "polar.pdbqt": pdbqt,
    "meeko.pdbqt": lambda mol: pdbqt(mol, remarks=True),
}
MOLECULES = [
    "C[C@H]([NH3+])C(=O)[O-]",
    "C/C=C\\C#N",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "NS(=O)(=O)c1ccc(cc1)[N+](=O)[O-]",
    "O=C1C=CC(=O)C=C1Cl",
    "COP(=O)(O)Oc1ccsc1",
    "C1C=CCC1c1ccc2[nH]ccc2c1",
]


@pytest.mark.parametrize("smiles", MOLECULES)
def test_each_format_gives_the_molecule_back(smiles, file):
    mol = embedded(smiles)
    for name, write in WRITERS.items():
        assert chemistry.compare(file(name, write(mol)), smiles), name


def test_the_order_of_atoms_does_not_count(file):
    for seed, smiles in enumerate(["CN=[N+]=[N-]", "C[N+]#[C-]", "Cn1cc[n+](CC)c1", "[CH3]", "O=C=O", "[C-]#[O+]"]):
        count, comment, *atoms = Chem.MolToXYZBlock(embedded(smiles)).splitlines()
        random.Random(seed).shuffle(atoms)
        assert chemistry.compare(file("a.xyz", "\n".join([count, comment, *atoms])), smiles), smiles


def test_isomers_differ_and_the_report_says_what_was_perceived(cli, file):
    ethanol, ether = (file(f"{smiles}.xyz", Chem.MolToXYZBlock(embedded(smiles))) for smiles in ("CCO", "COC"))
    done = cli("check", ethanol, ether, "--json")
    assert (done.status, done.json["relation"]) == (1, "constitutional-isomers")
    assert done.json["reading"][0]["perceived"] == ["bonds", "bond orders"]
    assert "perceived" in done.json["notes"][0]
    left, right = (file(f"{i}.pdb", Chem.MolToPDBBlock(embedded(f"C[C{'@' * i}H](N)C(=O)O"))) for i in (1, 2))
    done = cli("check", left, right)
    assert (done.out.splitlines()[0], done.err, "both as pdb" in done.out) == ("enantiomers", "", True)


def test_identity_on_guessed_hydrogens_is_never_silent(cli, file, tmp_path):
    path = file("a.pdb", WRITERS["heavy.pdb"](embedded("CC(=O)O")))
    proof = tmp_path / "proof.json"
    for command in (("check", path, path, "--certificate", proof), ("verify", proof, path, path), ("classes", path)):
        done = cli(*command)
        assert (done.status, "hydrogens were perceived" in done.out + done.err) == (0, True)


def test_models_share_the_connections_after_them(file):
    mol = embedded("CC=O")
    mol.AddConformer(embedded("CC=O", 2).GetConformer(), assignId=True)
    molecules = list(chemistry.read_all(file("a.pdb", Chem.MolToPDBBlock(mol) * 2)))
    assert [molecule.reading.perceived for molecule in molecules] == [()] * 4


def test_the_most_occupied_location_is_read(file):
    lines = [
        "HETATM    1  C1  MOH A   1       0.000   0.000   0.000  1.00  0.00           C",
        "HETATM    2  O1 AMOH A   1       1.420   0.000   0.000  0.30  0.00           O",
        "HETATM    3  O1 BMOH A   1       0.000   1.420   0.000  0.70  0.00           O",
    ]
    molecule = chemistry.read(file("a.pdb", "\n".join(lines)))
    assert chemistry.compare(molecule, "CO")
    assert molecule.mol.GetConformer().GetPositions()[1].tolist() == [0, 1.42, 0]
    assert molecule.reading.left_out == (("alternate location", 1),)


def test_a_clash_between_branches_is_no_bond(file):
    places = [(0, 0), (1.5, 0), (1.7, 1.5), (0.2, 1.7)]
    a, b, c, d = (
        f"ATOM  {i:5}  C   UNL     1    {x:8.3f}{y:8.3f}   0.000  1.00  0.00    +0.000 C"
        for i, (x, y) in enumerate(places, 1)
    )
    text = "\n".join(["ROOT", a, b, "ENDROOT", "BRANCH 2 3", c, d, "ENDBRANCH 2 3", "TORSDOF 1"])
    assert chemistry.compare(file("a.pdbqt", text), "CCCC")


def test_a_stated_charge_decides(file):
    atoms = Chem.MolToXYZBlock(embedded("[CH3+]")).split("\n", 2)[2]
    assert chemistry.compare(file("a.xyz", f"4\ncharge=1\n{atoms}"), "[CH3+]")
    assert "unpaired" in chemistry.read(file("b.xyz", f"4\n\n{atoms}")).warnings[-1]


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        ("3\n\nO 0 0 0\nH 0 0 1\n", "promises 3 atoms, and has 2"),
        ("1\n\nQq 0 0 0\n", '"Qq" is no element'),
        ("1\n\nC 0 nan 0\n", "no three coordinates"),
        ("2\n\nC 0 0 0\nC 0 0 0\n", "on top of each other"),
        ("3\n\nO 0 0 0\nH 0 0 1.8\nH 0 1.8 0\n", "ångströms"),
    ],
)
def test_a_bad_frame_spoils_no_other(frame, cause, file):
    path = file("a.xyz", frame + "2\n\nH 0 0 0\nF 0 0 0.92\n")
    errors = []
    (molecule,) = chemistry.read_all(path, on_error=errors.append)
    assert chemistry.compare(molecule, "F")
    assert cause in str(errors[0])


def test_a_remark_that_does_not_fit_is_refused(file):
    text = pdbqt(embedded("CCO"), remarks=True).replace("SMILES CCO", "SMILES CCN")
    with pytest.raises(InputError, match="not those of the SMILES"):
        chemistry.read(file("a.pdbqt", text))


def test_a_mol2_file_without_hydrogens_says_so(file):
    atoms = "1 C1 0 0 0 C.3\n2 O1 1.42 0 0 O.3\n"
    text = f"@<TRIPOS>MOLECULE\nm\n2 1\nSMALL\nNO_CHARGES\n\n@<TRIPOS>ATOM\n{atoms}@<TRIPOS>BOND\n1 1 2 1\n"
    result = chemistry.compare(file("a.mol2", text), "CO", ["hydrogens", "charges"])
    assert result
    assert "leaves hydrogens out" in result.warnings[0]
