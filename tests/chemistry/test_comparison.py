"""How two molecules relate."""

import itertools
import random

import pytest
from rdkit import Chem

import graphiso
from graphiso.chemistry import canonical_key, compare

RELATIONS = [
    ("CCO", "OCC", "identical"),
    ("[CH3:1][OH:2]", "CO", "identical"),
    ("[H]OC([H])([H])[H]", "InChI=1S/CH4O/c1-2/h2H,1H3", "identical"),
    ("C1=CC=CC=C1", "c1ccccc1", "identical"),
    ("CC1=C(C)C=CC=C1", "CC1=CC=CC=C1C", "identical"),
    ("CN(=O)=O", "C[N+](=O)[O-]", "identical"),
    ("[Na+].[Cl-]", "[Cl-].[Na+]", "identical"),
    ("OC(=O)[C@H](O)[C@H](O)C(=O)O", "OC(=O)[C@@H](O)[C@@H](O)C(=O)O", "identical"),
    ("C[C@H](C)O", "CC(C)O", "identical"),
    ("C/C(C)=C/F", "CC(C)=CF", "identical"),
    ("C1[C@H]2CC[C@@H]1CC2", "C1C2CCC1CC2", "identical"),
    ("C[C@H](N)C(=O)O", "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s1", "identical"),
    ("[H][C@](C)(N)O", "[C@H](C)(N)O", "identical"),
    ("CC/C=C1\\C[C@H](O)C1", "CC/C=C1\\C[C@@H](O)C1", "enantiomers"),
    ("C[S@](=O)CC", "C[S@@](=O)CC", "enantiomers"),
    ("[2H][C@H](C)O", "[2H][C@@H](C)O", "enantiomers"),
    ("C[P@H]CC", "C[P@@H]CC", "enantiomers"),
    ("C[C@H]1CC[C@H](C)CC1", "C[C@H]1CC[C@@H](C)CC1", "diastereomers"),
    ("OC[C@H](O)[C@H](O)[C@H](O)CO", "OC[C@H](O)[C@@H](O)[C@H](O)CO", "diastereomers"),
    ("C1CC[C@H]2CCCC[C@H]2C1", "C1CC[C@H]2CCCC[C@@H]2C1", "diastereomers"),
    ("F/C=C/F", "F/C=C\\F", "diastereomers"),
    ("[H]/N=C(/C)F", "[H]/N=C(\\C)F", "diastereomers"),
    ("C[C@H](N)O", "CC(N)O", "stereo-unspecified"),
    ("C[C@H](O)[C@H](N)C", "C[C@@H](O)C(N)C", "stereo-unspecified"),
    ("CC=[C@]=CC", "CC=[C@@]=CC", "enantiomers"),
    ("C/C=C=C=C/C", "C/C=C=C=C\\C", "diastereomers"),
    ("Cl[Pt@SP1](Cl)([NH3])[NH3]", "Cl[Pt@SP2](Cl)([NH3])[NH3]", "diastereomers"),
    ("C[C@H](N)O |&1:1|", "C[C@H](N)O", "stereo-unspecified"),
    ("[13CH3]CO", "C[13CH2]O", "isotopic-variants"),
    ("[2H]O[2H]", "O", "isotopic-variants"),
    ("CCO", "COC", "constitutional-isomers"),
    ("CC=O", "C=CO", "constitutional-isomers"),
    ("C[CH]C", "[CH2]CC", "constitutional-isomers"),
    ("[CH3]", "[CH3+]", "different"),
    ("[H][H]", "[H].[H]", "constitutional-isomers"),
    ("[13CH3][C@H](N)O", "C[C@@H](N)O", "different"),
]


@pytest.mark.parametrize(("a", "b", "relation"), RELATIONS)
def test_relations(a, b, relation):
    result = compare(a, b)
    assert (result.relation, compare(b, a).relation) == (relation, relation)
    assert bool(result) == (canonical_key(a) == canonical_key(b)) == (relation == "identical")
    outcome = graphiso.verify(result.certificate, a, b)
    assert outcome.verdict == ("isomorphic" if result else "not-isomorphic"), outcome.reason
    assert not graphiso.verify(result.certificate, a, "CCCCCCCl")


@pytest.mark.parametrize(
    ("ignore", "a", "b", "other"),
    [
        ("stereo", "C[C@H](N)O", "C[C@@H](N)O", "NCCO"),
        ("isotopes", "[2H][C@H](C)O", "CCO", "COC"),
        ("charges", "CC(=O)[O-]", "CC(=O)O", "CC=O"),
        ("hydrogens", "[CH2]C", "CC", "C=C"),
        ("bond-orders", "c1ccccc1", "C1CCCCC1", "CC1CCCC1"),
        ("salts", "CC(=O)[O-].CC(=O)[O-].[Ca+2]", "CC(=O)O.O", "COC=O"),
        ("tautomers", "Oc1ccccn1", "O=c1cccc[nH]1", "Oc1cccnc1"),
        ("tautomers", "C[C@H](F)CC(C)=O", "C[C@H](F)CC(=C)O", "C[C@@H](F)CC(C)=O"),
    ],
)
def test_ignore(ignore, a, b, other):
    assert not compare(a, b)
    result = compare(a, b, [ignore])
    assert result
    assert not compare(a, other, ignore)
    assert graphiso.verify(result.certificate, a, b).ignore == (ignore,)
    assert not graphiso.verify(result.certificate, a, b, ignore=())


def test_mapping_and_differing_centres_use_the_users_indices():
    assert compare("[H]OCC", "CCO[H]").mapping == {0: 3, 1: 2, 2: 1, 3: 0}
    result = compare("[H]O[C@H](C)[C@H](F)/C=C/Cl", "Cl/C=C\\[C@H](F)[C@H](C)O")
    assert result.relation == "diastereomers"
    assert (6, 7) in result.differing
    assert compare("C[C@H](O)[C@H](N)C", "C[C@H](O)[C@@H](N)C").differing == ((3,),)
    assert compare("C[C@H](O)C(N)C", "C[C@H](O)[C@@H](N)C").unspecified == ((3,),)


def test_one_isomer_left_open_at_different_atoms_of_a_large_ring_is_no_pair_of_diastereomers():
    """The ring has more symmetries than are tried at first. Each text starts at its open atom."""
    marks = random.Random(0).choices(["@", "@@"], k=38)
    whole = Chem.MolFromSmiles("[C@H]1(F)" + "".join(f"[C{mark}H](F)" for mark in marks) + "[C@H]1F")

    def open_at(atom):
        mol = Chem.Mol(whole)
        mol.GetAtomWithIdx(atom).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        return Chem.MolToSmiles(mol, canonical=False, rootedAtAtom=atom)

    assert {compare(open_at(0), open_at(atom)).relation for atom in range(2, 80, 18)} == {"stereo-unspecified"}


def test_partly_open_isomers_are_diastereomers_exactly_if_no_filling_makes_them_alike_or_mirror_images():
    heptitol = "OC" + "[C{}H](O)" * 5 + "CO"
    senses = ("@", "@@")
    inchis = {
        marks: Chem.MolToInchi(Chem.MolFromSmiles(heptitol.format(*marks))).replace("/m1", "/m0")
        for marks in itertools.product(senses, repeat=5)
    }
    for a, b in itertools.combinations(itertools.product(senses, repeat=4), 2):
        ours, theirs = ({inchis[*marks, last] for last in senses} for marks in (a, b))
        relation = compare(heptitol.format(*a, ""), heptitol.format(*b, "")).relation
        assert (relation == "diastereomers") == ours.isdisjoint(theirs), (a, b)


def test_public_families(data):
    folder = data / "molecules"
    inositols = [compare(a, b).relation for a, b in itertools.combinations(folder.glob("stereo/inositol*"), 2)]
    assert sorted(inositols) == ["diastereomers"] * 35 + ["enantiomers"]
    naphthalenes = itertools.combinations([p for p in folder.glob("v3000/*") if "dimethylnaph" in p.name.lower()], 2)
    assert [compare(a, b).relation for a, b in naphthalenes] == ["constitutional-isomers"] * 45
    assert compare(folder / "cages/C60.mol", folder / "cages/C60_C13.mol").relation == "isotopic-variants"
    for path in folder.glob("v2000/*"):
        assert compare(path, folder / "v3000" / path.name)
    for path in folder.glob("mol2/*.mol2"):
        assert compare(path, path.with_suffix(".mol")), path
