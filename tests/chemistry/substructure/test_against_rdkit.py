"""Whole sets of matches, against RDKit's own search."""

import csv
import random
from pathlib import Path

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from rdkit import Chem, RDConfig, rdBase
from rdkit.Chem import rdqueries

from graphiso import chemistry

DATA = Path(RDConfig.RDDataDir)
MOLECULES = [
    "CC(=O)Oc1ccccc1C(=O)[O-].[Na+]",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "C1C2CC3CC1CC(C2)C3",
    "c1ccc2[nH]ccc2c1",
    "[13CH3]C([2H])(Cl)C#N",
    "O=N(=O)c1ccc(cc1)S(N)(=O)=O",
    "C1CC1C1CCC2(CC2)C1",
    "FC(F)(F)C(O)(C(F)(F)F)C(C)(C)C",
    "[NH3]->[Pt](Cl)(Cl)<-NCC",
    "C[N+](C)(C)CC=C[CH2]",
    "[H]OC([H])([H])C=O",
    "c1ccc2cccc2cc1",
]
CHIRAL = [
    "C[C@H](N)C(=O)O",
    "C[C@H]1CC[C@@H](C)CC1",
    "OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O",
    "C[C@]12CC[C@H]3[C@@H](CCC4=CC(=O)CC[C@@]43C)[C@@H]1CC[C@@H]2O",
    "C/C=C/C(/Cl)=C(/C)CC",
    "CC[S@](=O)C/C=N\\O",
    "F[C@](Cl)(Br)C[C@]([2H])(C)O",
]
ATOM_TERMS = """* C c N n O a A #6 #7 #8 F R R0 R1 R2 r r3 r5 r6 x x2 x3 H0 H1 H2 h h1 D1 D2 D3 X2 X3 X4 v3 v4 + - +0 13
^2 ^3 z z1 Z1 d2 k5 D{2-3} r{5-} X{-2} $(C=O) $(*~[#7,#8]) $([R]~[$(*=O)]) $(*(~*)(~*)~*) $(F.F) $(*1**1)""".split()  # noqa: SIM905
BONDS = ["", "", "~", "~", "~", "-", "=", "#", ":", "@", "!@", "-,=", "!-", "=,:;@"]


def rdkits(query, mol, **options):
    return sorted(mol.GetSubstructMatches(query, uniquify=False, maxMatches=10**7, **options))


def ours(query, molecule, **options):
    return sorted(tuple(found.values()) for found in chemistry.substructure_mappings(query, molecule, **options))


def assert_agrees(query, molecule, expected, **options):
    assert ours(query, molecule, **options) == expected
    assert chemistry.count_substructures(query, molecule, **options) == len(expected)
    unique = ours(query, molecule, unique=True, **options)
    assert set(unique) <= set(expected)
    assert sorted(map(sorted, unique)) == sorted(map(list, {tuple(sorted(match)) for match in expected}))
    result = chemistry.find_substructure(query, molecule, **options)
    assert tuple(result.mapping.values()) in expected if expected else result.verdict == "absent"


def random_smarts(rng):
    def atom():
        terms = [rng.choice(["", "", "!"]) + rng.choice(ATOM_TERMS) for _ in range(rng.choice([0, 0, 1, 1, 2, 3]))]
        return f"[{''.join(rng.choice(',,;&') + term for term in terms)[1:]}]" if terms else "*"

    ring = rng.choice([0, 0, 0, 3, 5, 6])
    text = atom() + ("1" if ring else "")
    for place in range(1, ring or rng.randint(1, 4)):
        text += ("~" if ring else rng.choice([*BONDS, "."])) + atom()
        if place == ring - 1:
            text += "~1"
        if rng.random() < 0.2:
            text += f"({rng.choice(BONDS)}{atom()})" * rng.randint(1, 2)
    return text


def random_part(mol, rng):
    """Some bonds with their atoms, as a molecule that keeps its stereo where it can."""
    bonds = {rng.randrange(mol.GetNumBonds())}
    for _ in range(rng.randint(1, 3 * mol.GetNumBonds())):
        bond = mol.GetBondWithIdx(rng.choice(sorted(bonds)))
        bonds.add(rng.choice(list(rng.choice([bond.GetBeginAtom(), bond.GetEndAtom()]).GetBonds())).GetIdx())
    return Chem.PathToSubmol(mol, sorted(bonds))


@settings(max_examples=70)
@given(st.integers())
def test_random_smarts(seed):
    text = random_smarts(random.Random(seed))
    for smiles in MOLECULES:
        mol = Chem.MolFromSmiles(smiles)
        expected = rdkits(Chem.MolFromSmarts(text), mol)
        assert_agrees(text, mol, expected, smarts=True)
        if "[H]" not in smiles:  # RDKit's numbers leave those out
            assert ours(text, smiles, smarts=True) == expected


@settings(max_examples=30)
@given(st.integers())
def test_induced_matches_are_those_without_further_bonds(seed):
    text = random_smarts(random.Random(seed))
    query = Chem.MolFromSmarts(text)
    for mol in map(Chem.MolFromSmiles, MOLECULES[2:7:2]):
        bonded = Chem.GetAdjacencyMatrix(mol)
        expected = [own for own in rdkits(query, mol) if bonded[own, :][:, own].sum() == 2 * query.GetNumBonds()]
        assert_agrees(text, mol, expected, smarts=True, induced=True)


@pytest.mark.parametrize(
    "query",
    [
        *("C", "[13C]", "[13CH4]", "[O-]", "[N+](=O)[O-]", "C1=CC=CC=C1", "c1cc[nH]c1", "C=C", "[CH2]C", "[2H]C"),
        *("C.C.C", "CC.CC.CC", "O.O.[Na+]", "FC(F)F.FC(F)F", "CC(C)(C)C", "N->[Pt]", "C~O", "C1CC1.C1CC1", "*C"),
    ],
)
def test_smiles(query):
    for mol in map(Chem.MolFromSmiles, MOLECULES):
        assert_agrees(query, mol, rdkits(Chem.MolFromSmiles(query), mol))


@settings(max_examples=90)
@given(st.sampled_from(CHIRAL), st.integers())
def test_stereo(smiles, seed):
    rng = random.Random(seed)
    whole = Chem.MolFromSmiles(smiles)
    part = random_part(whole, rng)
    isomer = Chem.Mol(whole)
    for atom in isomer.GetAtoms():
        if rng.random() < 0.15:
            atom.InvertChirality()
    written = Chem.MolToRandomSmilesVect(isomer, 1, randomSeed=1 + seed % 9999)[0]
    if rng.random() < 0.3:
        written = written.replace("/", "\\", 1)
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(written)
    try:
        text = Chem.MolToSmiles(part)
    except RuntimeError:  # some releases of RDKit cannot write a double bond that has lost a neighbour
        reject()
    assert_agrees(text, written, rdkits(Chem.MolFromSmiles(text), mol, useChirality=True), stereo=True)
    for smarts in (text, f"[$({text})]") if "/" not in text and "\\" not in text else (text,):
        expected = rdkits(Chem.MolFromSmarts(smarts), mol, useChirality=True)
        assert_agrees(smarts, written, expected, stereo=True, smarts=True)


@pytest.mark.parametrize("text", ["[#8][#1]", "[H]C([H])", "[H]c:c[H]", "[$(C[H]),$(N([H])[H])]", "[#6][#1,#17]"])
def test_hydrogens(text):
    for mol in map(Chem.MolFromSmiles, MOLECULES):
        merged = rdkits(Chem.MolFromSmarts(text, mergeHs=True), mol)
        if "[2H]" not in Chem.MolToSmiles(mol):  # which a mapping names
            assert ours(text, mol, smarts=True) == merged
        full = Chem.AddHs(mol)
        assert_agrees(text, full, rdkits(Chem.MolFromSmarts(text), full), smarts=True)


@pytest.mark.parametrize(
    "atom",
    [rdqueries.ExplicitDegreeGreaterQueryAtom(2), rdqueries.HasPropQueryAtom("marked"), rdqueries.QAtomQueryAtom()],
)
def test_query_atoms_that_no_smarts_gives(atom):
    query = Chem.RWMol(Chem.MolFromSmiles("CC"))
    query.ReplaceAtom(0, atom)
    mol = Chem.MolFromSmiles("CC(N)CCO")
    mol.GetAtomWithIdx(3).SetProp("marked", "yes")
    assert rdkits(query, mol)
    assert_agrees(query, mol, rdkits(query, mol))


def test_pains():
    """On molecules that were chosen for holding them, and on some of the NCI set."""
    with open(DATA / "Pains" / "wehi_pains.csv", newline="") as stream:
        patterns = [Chem.MolFromSmarts(row[0], mergeHs=True) for row in csv.reader(stream)]
    smiles = [line.split()[0] for line in (DATA / "NCI" / "first_5K.smi").read_text().splitlines()[:2000:50]]
    smiles += ["O=C1NC(=S)SC1=Cc1ccccc1", "Oc1ccccc1O", "CN(C)c1ccc(cc1)N=Nc1ccccc1", "O=C1C=CC(=O)C=C1"]
    expected = [
        [i for i, own in enumerate(patterns) if mol.HasSubstructMatch(own)] for mol in map(Chem.MolFromSmiles, smiles)
    ]
    assert all(expected[-4:])
    queries = chemistry.read_queries(DATA / "Pains" / "wehi_pains.csv")
    assert [list(screened.hits) for screened in chemistry.screen(queries, smiles)] == expected
