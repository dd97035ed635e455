"""One substance, one key: resonance, salts, tautomers and InChI."""

import random

import networkx as nx
import pytest
from rdkit import Chem

import graphiso
from graphiso import InputError
from graphiso.chemistry import canonical_key, compare, warnings_of
from graphiso.chemistry.kekule import Kekule

# The usual spelling comes first.
RESONANCE = [
    ["CS(=O)CC", "C[S+]([O-])CC"],
    ["C[S@](=O)CC", "C[S@+]([O-])CC"],
    ["CS(=O)(=O)N", "C[S+2]([O-])([O-])N", "C[S+](=O)([O-])N"],
    ["CS(=O)[O-]", "C[S-](=O)=O"],
    ["COP(=O)=O", "CO[P+](=O)[O-]"],
    ["CP(C)(C)=O", "C[P+](C)(C)[O-]"],
    ["CP(C)(C)=CC(C)=O", "C[P+](C)(C)[CH-]C(C)=O", "C[P+](C)(C)C=C(C)[O-]"],
    ["CC(=[NH2+])NC", "CC(N)=[NH+]C", "C[C+](N)NC", "C/C(N)=[NH+]/C"],
    ["CCn1cc[n+](C)c1", "CC[n+]1ccn(C)c1"],
    ["F[C@H](C)n1cc[n+]([C@H](C)F)c1", "F[C@H](C)[n+]1ccn([C@H](C)F)c1"],
    ["C[n+]1ccc(N)cc1", "CN1C=CC(=[NH2+])C=C1"],
    ["Cn1ccc(=O)cc1", "C[n+]1ccc([O-])cc1"],
    ["[O-]c1ccc(cc1)[N+](=O)[O-]", "O=C1C=CC(C=C1)=[N+]([O-])[O-]", "O=C1[CH-]C=C(C=C1)[N+](=O)[O-]"],
    ["CN=[N+]=[N-]", "C[N-][N+]#N"],
    ["CC=[N+]=[N-]", "C[CH-][N+]#N"],
    ["CN=[N+]([O-])CC", "C[N-][N+](=O)CC"],
    ["Cc1nnn[n-]1", "Cc1nn[n-]n1"],
    ["CC(=O)N", "CC([O-])=[NH2+]"],
    ["COP(=O)([O-])OCC", "CO[P@](=O)([O-])OCC", "CO[P@@+]([O-])([O-])OCC"],
    ["CC[NH+](C)CCC", "CC[N@H+](C)CCC"],
    ["Cc1cc[cH-]c1", "C[c-]1cccc1"],
]
UNDECIDED = ("CCn1cc[n+](C)c1", "F[C@H](C)n1cc[n+]([C@H](C)F)c1", "Cc1cc[cH-]c1")  # no spelling is the usual one


@pytest.mark.parametrize("spellings", RESONANCE, ids=lambda spellings: spellings[0])
def test_resonance_forms_share_the_key_that_the_usual_one_had(spellings):
    (key,) = set(map(canonical_key, spellings))
    if spellings[0] not in UNDECIDED:
        assert key == canonical_key(spellings[0], scheme="graphiso-mol1")
    for ignore in ("charges", "salts", "tautomers", "bond-orders"):
        assert len({canonical_key(text, ignore) for text in spellings}) == 1


def test_the_spare_slot_can_be_where_networkx_says():
    rng = random.Random(0)
    for seed in range(150):
        graph = nx.gnm_random_graph(9, rng.randrange(8, 14), seed)
        expected = {v for v in graph if len(nx.max_weight_matching(graph.subgraph(set(graph) - {v}))) == 4}
        assert Kekule([list(graph[v]) for v in graph], dict.fromkeys(graph, 1)).atoms_left_spare() == expected


@pytest.mark.parametrize(
    ("ignore", "a", "b", "relation"),
    [
        ("salts", "NCCC(=O)O.Cc1ccc(cc1)S(=O)(=O)O", "NCC(=O)O.Cc1ccc(cc1)S(=O)(=O)O", "different"),
        ("salts", "c1ccncc1.Cc1ccc(cc1)S(=O)(=O)O", "CCNCC.Cc1ccc(cc1)S(=O)(=O)O", "different"),
        ("salts", "NCCF.FCCCCCCCO", "FCCCCCCCO", "different"),
        ("salts", "CCCC(=O)O[Ca]OC(=O)CCC", "CCCC(=O)O", "identical"),
        ("salts", "Cn1cc[nH+]c1.[Cl-]", "Cn1ccnc1", "identical"),
        ("salts", "C[n+]1cc[nH]c1.[Cl-]", "Cn1ccnc1", "identical"),
        ("salts", "O=C1[N-]S(=O)(=O)CC1.[Na+]", "O=C1NS(=O)(=O)CC1", "identical"),
        ("salts", "C[C@H](F)CN.Cl |o1:1|", "C[C@@H](F)CN |o1:1|", "identical"),
        ("salts", "C[P@H+](CC)CCC.[Br-]", "C[P@](CC)CCC", "identical"),
        ("salts", "C[S+](O)CC.[Cl-]", "CS(=O)CC", "identical"),
        ("tautomers", "C[C@H](F)C(C)=O", "C[C@@H](F)C(C)=O", "enantiomers"),
        ("tautomers", "CC/C=C/C(C)=O", "CC/C=C\\C(C)=O", "diastereomers"),
        ("tautomers", "C/C=C/CC(C)=O", "C/C=C\\CC(C)=O", "diastereomers"),
        ("tautomers", "C/C=C(/C)O", "CCC(C)=O", "identical"),
        ("tautomers", "C=C[C@H](CC)O", "C=C[C@@H](CC)O", "enantiomers"),
        ("tautomers", "C1CCCC/C=C/CC1", "C1CCCC/C=C\\CC1", "diastereomers"),
        ("tautomers", "F[C@H](C)N=CN[C@H](C)F", "F[C@H](C)NC=N[C@H](C)F", "identical"),
        ("tautomers", "F[C@H](C)N=CN[C@@H](C)F", "F[C@H](C)NC=N[C@@H](C)F", "identical"),
        ("tautomers salts", "[O-]c1ccncc1.[K+]", "O=c1cc[nH]cc1", "identical"),
        ("tautomers isotopes", "[2H]Oc1ccncc1", "[2H]n1ccc(=O)cc1", "identical"),
        ("", "InChI=1S/C3H7NO/c1-2-3(4)5/h2H2,1H3,(H2,4,5)", "CCC(N)=O", "identical"),
        ("", "InChI=1S/C3H7NO/c1-2-3(4)5/h2H2,1H3,(H2,4,5)", "CCC(O)=N", "identical"),
        ("", "InChI=1S/C3H7NO/c1-2-3(4)5/h2H2,1H3,(H2,4,5)", "CC=C(N)O", "constitutional-isomers"),
        ("", "InChI=1/C3H7NO/c1-2-3(4)5/h2H2,1H3,(H2,4,5)/f/h4H2", "CCC(O)=N", "constitutional-isomers"),
        ("salts", "InChI=1S/C3H7NO/c1-2-3(4)5/h2H2,1H3,(H2,4,5)", "CCC(N)=O.Cl", "identical"),
        ("", "InChI=1S/C3H8N2O/c1-2(4)3(5)6/h2H,4H2,1H3,(H2,5,6)/t2-/m0/s1", "C[C@@H](N)C(N)=O", "enantiomers"),
    ],
)
def test_options(ignore, a, b, relation):
    result = compare(a, b, ignore.split())
    assert result.relation == relation
    assert graphiso.verify(result.certificate, a, b).verdict == ("isomorphic" if result else "not-isomorphic")


@pytest.mark.parametrize(
    "smiles",
    ["[16OH]C(=O)C", "[2H]/C=C/[1H]", "[2H]N([2H])C(C)=O", "C[C@H]([NH3+])C(=O)[O-]", "CC(=O)O[Na]", "C[S@](=O)CC(N)=O",
     "C[C@H](O)C(N)=O.C[C@@H](O)C(N)=O", "[2H][C@H](C)C(N)=O", "C/C=N/NC(N)=O", "C/N=C(/C)N", "[H+].[Cl-]",
     "[H][H]", "[13C]Cl"],
)  # fmt: skip
def test_a_molecule_equals_its_own_inchi(smiles):
    assert compare(smiles, Chem.MolToInchi(Chem.MolFromSmiles(smiles)))


def test_the_list_of_salts_can_be_extended_and_says_what_went():
    a, b = "NCCF.OC(=O)c1ccco1.O", "NCCF"
    assert not compare(a, b, "salts")
    result = compare(a, b, "salts", salts=["[O-]C(=O)c1ccco1"])
    assert result.stripped == (("[O-]C(=O)c1ccco1", "water"), ())
    assert graphiso.verify(result.certificate, a, b).verdict == "isomorphic"
    assert canonical_key(a, "salts", salts="OC(=O)c1ccco1") == canonical_key(b, "salts")
    with pytest.raises(InputError, match="unclosed ring"):
        compare(b, b, "salts", salts=["C1CC"])
    with pytest.raises(InputError, match="only if"):
        compare(a, b, salts=["O"])


def test_a_phosphite_stays_with_its_tautomer_when_bond_orders_are_ignored_too():
    for ignore in (["tautomers"], ["tautomers", "bond-orders"]):
        assert canonical_key("CCOP(O)OC", ignore) == canonical_key("CCO[PH](=O)OC", ignore)


def test_a_list_of_tautomers_that_is_cut_short_gets_a_warning_even_with_few_heteroatoms():
    assert "too many tautomers" in warnings_of("CC(=O)CC=CCC=CC(=O)CC=CCC=CC(=O)CC=CC", "tautomers")[0]
