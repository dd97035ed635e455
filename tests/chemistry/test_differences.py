"""`chemistry.diff`, which must agree with `compare` on what is the same."""

import itertools
import pickle

import pytest

from graphiso import InputError, chemistry, is_isomorphic

CAFFEINE = "CN1C=NC2=C1C(=O)N(C)C(=O)N2C"
THEOBROMINE = "Cn1cnc2c1c(=O)[nH]c(=O)n2C"


@pytest.mark.parametrize(
    ("a", "b", "lines"),
    [
        (CAFFEINE, THEOBROMINE, ["- bond N8-C9  single", "- atom C9"]),
        ("CCO", "CCN", ["~ atom O2  element: O => N"]),
        ("CC", "C=C", ["~ bond C0-C1  order: single => double"]),
        ("CC(=O)O", "CC(=O)[O-]", ["~ atom O3  charge: 0 => -1"]),
        ("[13CH4]", "C", ["~ atom C0  isotope: 13 => none"]),
        ("[CH2]C", "CC", ["~ atom C0  hydrogens: 2 => 3"]),
        ("C[C@H](N)O", "C[C@@H](N)O", ["~ atom C1  stereo: as given => reversed"]),
        ("CC=CC", "C/C=C\\C", ["~ bond C1-C2  stereo: open => specified"]),
        ("CC1=C(C)C=CC=C1", "CC1=CC=CC=C1C", []),
        ("[H]OC([H])([H])C", "CCO", []),
        ("C[N+](=O)[O-]", "CN(=O)=O", []),
    ],
)
def test_lines(a, b, lines):
    found = chemistry.diff(a, b)
    assert (found.lines(), found.same, found.optimal) == (lines, not lines, True)
    assert is_isomorphic(found.apply(a), found.graphs[1], node_attrs=found.node_attrs, edge_attrs=found.edge_attrs)


@pytest.mark.parametrize("rest", ["C=CC=C", "C=CC=CC=C"], ids=["benzene", "cyclooctatetraene"])
def test_kekule_forms_do_not_count(rest):
    for other in (f"CC1=C(Cl){rest}1", f"CC1=C{rest}1Cl"):
        assert chemistry.diff(f"CC1=C(F){rest}1", other).distance == 1


def test_same_exactly_when_compare_says_identical():
    molecules = [
        "C[C@H](O)[C@H](O)C", "C[C@@H](O)[C@@H](O)C", "C[C@H](O)[C@@H](O)C", "CC(O)C(O)C", "[2H]OC(C)C(O)C",
        "C[C@H](O)[C@@H](O)C |&1:1,3|", "Cc1cc[nH]n1", "Cc1ccn[nH]1", "CC=[C@]=CC", "CC=[C@@]=CC",
        "*CC* |Sg:n:1,2::ht|", "*CC*",
    ]  # fmt: skip
    for a, b in itertools.combinations(molecules, 2):
        assert chemistry.diff(a, b).same == bool(chemistry.compare(a, b)), (a, b)


def test_the_fewest_centres_are_reversed():
    """These enantiomers have four centres, and turning the chain round leaves two of them right."""
    found = chemistry.diff("C[C@H](O)[C@H](F)[C@@H](F)[C@H](O)C", "C[C@@H](O)[C@@H](F)[C@H](F)[C@@H](O)C")
    assert (found.relation, found.distance, found.optimal) == ("enantiomers", 2, True)


def test_options():
    assert chemistry.diff("C[C@H](N)O", "C[C@@H](N)O", "stereo").same
    assert chemistry.diff("CCN.Cl", "CCCN", "salts").distance == 2
    assert chemistry.diff("CCO", "CCN", costs={"relabel_node": 9}).distance == 4
    assert chemistry.diff("CCO", "OCC", by_id=True).distance == 2
    meso = "C[C@H](O)[C@H](O)C"
    assert chemistry.diff(meso, meso, seeds={0: 5}).distance == 2
    assert "stereo was not compared" in chemistry.diff("C[C@H](N)O", "CC[C@@H](N)O").notes[0]


def test_results():
    found = pickle.loads(pickle.dumps(chemistry.diff(CAFFEINE, THEOBROMINE)))
    assert (found.summary(), found.to_dict()["relation"]) == ("1 bond deleted, 1 atom deleted", "different")
    with pytest.raises(InputError, match="for the first molecule"):
        found.apply(THEOBROMINE)


def test_identical_molecules_need_no_edit_even_when_the_time_is_up(monkeypatch):
    monkeypatch.setattr("graphiso.chemistry.differences._SPARE_SECONDS", 3600)
    found = chemistry.diff("OCCc1ccccn1", "n1ccccc1CCO", timeout=0)
    assert (found.same, found.edits) == (True, ())
