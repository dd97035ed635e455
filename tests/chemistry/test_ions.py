"""Ions and their acids, and the stereo of charged groups and of ligands."""

import pytest
from rdkit import Chem

import graphiso
from graphiso.chemistry import canonical_key, compare, warnings_of

# An acid, its anion as drawn from it, and other resonance forms of the anion.
ACIDS = [
    ["Cc1cc(NS(C)(=O)=O)no1", "Cc1cc([N-]S(C)(=O)=O)no1", "CC1=CC(=NS(C)(=O)=O)[N-]O1"],
    ["CS(=O)(=O)Nc1nccs1", "CS(=O)(=O)[N-]c1nccs1", "CS(=O)(=O)N=C1[N-]C=CS1"],
    ["CS(=O)(=O)Nc1ncccn1", "CS(=O)(=O)[N-]c1ncccn1"],
    ["Cc1c(O)c2ccccc2oc1=O", "Cc1c([O-])c2ccccc2oc1=O", "Cc1c(=O)c2ccccc2oc1[O-]"],
    ["CC1(C)C(=O)NC(=S)NC1=O", "CC1(C)C(=O)[N-]C(=S)NC1=O", "CC1(C)C(=O)N=C([S-])NC1=O"],
    ["Cn1c(=O)c2[nH]cnc2n(C)c1=O", "Cn1c(=O)c2[n-]cnc2n(C)c1=O", "Cn1c(=O)c2nc[n-]c2n(C)c1=O"],
    ["Nc1nc2c(ncn2C)c(=O)[nH]1", "Nc1nc2c(ncn2C)c(=O)[n-]1", "Nc1nc2c(ncn2C)c([O-])n1"],
    ["C[C@H]1OC(=O)C(O)=C1O", "C[C@H]1OC(=O)C(O)=C1[O-]"],
    ["C/C(O)=C(\\C#N)C(=O)NC", "C/C([O-])=C(\\C#N)C(=O)NC"],
    ["CC(=O)/C=C(/C)O", "CC(=O)/C=C(/C)[O-]"],
    ["COc1ccc2[nH]c(C)nc2c1", "COc1ccc2[n-]c(C)nc2c1", "COc1ccc2nc(C)[n-]c2c1"],
    ["O=c1cccc[nH]1", "O=c1cccc[n-]1", "[O-]c1ccccn1"],
    ["Oc1ccc(cc1)[N+](=O)[O-]", "[O-]c1ccc(cc1)[N+](=O)[O-]"],
    ["CN[N+](=O)[O-]", "C[N-][N+](=O)[O-]", "CN=[N+]([O-])[O-]"],
    ["CS(=O)(=O)NC(=O)NC", "CS(=O)(=O)[N-]C(=O)NC"],
]


@pytest.mark.parametrize("ignore", ["salts", "charges"])
@pytest.mark.parametrize("spellings", ACIDS, ids=lambda spellings: spellings[0])
def test_an_anion_has_the_key_of_its_usual_acid(spellings, ignore):
    acid, anion = spellings[:2]
    assert {canonical_key(text, ignore) for text in spellings} == {canonical_key(anion, ignore, scheme="graphiso-mol1")}
    for shuffled in Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(anion), 4, randomSeed=1):
        assert canonical_key(shuffled, ignore) == canonical_key(acid, ignore)
    assert not warnings_of(anion, ignore)


@pytest.mark.parametrize(
    ("acid", "anion"),
    [("Oc1ccccn1", "[O-]c1ccccn1"), ("Sc1nccs1", "[S-]c1nccs1"), ("CN(O)N=O", "CN([O-])N=O")],
)
def test_a_comparison_takes_any_atom_that_resonance_charges(acid, anion):
    salt = f"{anion}.[Na+]"
    result = compare(acid, salt, "salts")
    assert result
    assert "another atom than the one drawn" in warnings_of(salt, "salts")[0]
    assert "the keys differ" in result.warnings[-1]
    assert graphiso.verify(result.certificate, acid, salt).verdict == "isomorphic"


def test_other_neutral_forms_merge_neither_tautomers_nor_stereoisomers():
    assert not compare("Oc1ccccn1", "O=c1cccc[nH]1", "salts")
    assert compare("Oc1cccc([C@H](C)F)n1", "[O-]c1cccc([C@@H](C)F)n1", "charges").relation == "enantiomers"


@pytest.mark.parametrize(
    "pattern",
    [
        "C/[N+]([O-])=N{}CC",
        "c1ccccc1/[N+]([O-])=N{}c1ccccc1",
        "CCN(CC)/[N+]([O-])=N{}[O-]",
        "CCN(CC)/[N+]([O-])=N{}OC",
        "C/[N+]([O-])=[N+]({}CC)[O-]",
        "c1ccccc1/N=N{}[O-].[K+]",
    ],
)
def test_an_oxidised_azo_bond_holds_its_side(pattern):
    a, b, unmarked = pattern.format("/"), pattern.format("\\"), pattern.format("").replace("/", "")
    assert compare(a, b).relation == compare(a, b, "salts").relation == "diastereomers"
    assert compare(a, unmarked).relation == "stereo-unspecified"
    for text in (a, b, unmarked):
        assert canonical_key(text) == canonical_key(text, scheme="graphiso-mol1")


def test_the_nitroso_spellings_of_oxidised_azo_bonds_agree():
    assert compare("CN([O-])N=O", "C[N+]([O-])=N[O-]")
    assert compare("C[N-]N=O", "CN=N[O-]")
    assert compare("CN([O-])[N+](=O)CC", "C[N+]([O-])=[N+]([O-])CC")


def test_a_side_that_resonance_drops_gets_a_note():
    assert "resonance makes single" in warnings_of("C/C(N)=[NH+]/C")[0]


@pytest.mark.parametrize(
    "pattern", ["CC[N{}H](C)->[Pt](Cl)(Cl)Cl", "CC[N{}H+](C)[Pt-](Cl)(Cl)Cl", "CC[N{}H+](C)[BH3-]"]
)
def test_a_coordinated_amine_is_a_centre(pattern):
    a, b = pattern.format("@"), pattern.format("@@")
    assert compare(a, b).relation == "enantiomers"
    assert canonical_key(a) == canonical_key(a, scheme="graphiso-mol1")


def test_a_salt_of_two_listed_ions_gets_a_note():
    assert "citrate, piperazine" in warnings_of("C1CNCCN1.OC(=O)CC(O)(CC(=O)O)C(=O)O", "salts")[0]
    assert not warnings_of("C1CNCCN1.Cl", "salts")
