"""`verify` checks the question that was asked, says what was proved, and keeps to its time limit."""

import pytest
from proofs import forged
from rdkit import Chem

from graphiso import Graph, InputError, TimedOutError, check, chemistry, verify
from graphiso.certificates import sealed
from graphiso.suites import generators as make

L_ALANINE, D_ALANINE = "C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O"
SHORT, LONG = (Graph(2, [0], [1], edge_attrs={"km": [km], "toll": [1]}) for km in (1.0, 1.5))


@pytest.mark.parametrize("question", [{"ignore": ()}, {"molecules": True}, {"chiral_flag": False}])
def test_a_proof_about_graphs_says_nothing_of_molecules(question):
    a, b = map(Chem.MolFromSmiles, ("CCO", "CCN"))
    proof = check(a, b).certificate
    assert verify(proof, a, b, molecules=False).statement == "the graphs are isomorphic"
    assert "is for graphs" in verify(proof, a, b, **question).reason


@pytest.mark.parametrize(
    "question", [{"node_attrs": "colour"}, {"edge_attrs": ()}, {"weight": "km"}, {"gamma": 0}, {"molecules": False}]
)
def test_a_proof_about_molecules_says_nothing_of_graphs(question):
    proof = chemistry.compare("CCO", "OCC").certificate
    assert verify(proof, "CCO", "OCC", molecules=True, ignore=(), weight=False)
    assert "is for molecules" in verify(proof, "CCO", "OCC", **question).reason


def test_a_proof_about_molecules_has_no_weight():
    proof = sealed(chemistry.compare("CCO", "OCC").certificate | {"weight": "km", "gamma": 1.0})
    assert "has the weight" in verify(proof, "CCO", "OCC").reason


def test_what_was_ignored():
    proof = chemistry.compare(L_ALANINE, D_ALANINE, "stereo").certificate
    assert verify(proof, L_ALANINE, D_ALANINE).statement == "the molecules are identical, ignoring stereo"
    assert verify(proof, L_ALANINE, D_ALANINE, ignore="stereo")
    assert not verify(proof, L_ALANINE, D_ALANINE, ignore=())
    assert not verify(proof, L_ALANINE, D_ALANINE, ignore="stereo", chiral_flag=True)


def test_further_salts_are_part_of_the_question():
    a, b = "CCN.CCCCCCCCS", "CCN"
    proof = chemistry.compare(a, b, "salts", salts="CCCCCCCCS").certificate
    assert "CCCCCCCCS among the salts" in verify(proof, a, b).statement
    assert verify(proof, a, b, ignore="salts", salts="CCCCCCCCS")
    assert "further salts" in verify(proof, a, b, ignore="salts").reason


@pytest.mark.parametrize(
    ("question", "holds_weighted", "holds_plain"),
    [
        ({}, True, True),
        ({"weight": "km"}, True, False),
        ({"weight": "toll"}, False, False),
        ({"weight": False}, False, True),
        ({"weight": "km", "gamma": 1}, True, False),
        ({"gamma": 1.0}, True, False),
        ({"gamma": 0}, False, False),
    ],
)
def test_weight_and_gamma(question, holds_weighted, holds_plain):
    weighted, plain = check(SHORT, LONG, weight="km", gamma=1).certificate, check(SHORT, LONG).certificate
    assert verify(weighted, SHORT, LONG, **question).valid == holds_weighted
    assert verify(plain, SHORT, LONG, **question).valid == holds_plain


@pytest.mark.parametrize("question", [{"weight": True}, {"gamma": -1}, {"molecules": "yes"}, {"timeout": -1}])
def test_a_question_that_makes_no_sense(question):
    with pytest.raises(InputError):
        verify(check(SHORT, LONG).certificate, SHORT, LONG, **question)


def test_the_first_line_and_strict(cli, file, tmp_path):
    proof = tmp_path / "proof.json"
    a, b = (file(name, f"source,target,km,road\nx,y,{km},A1\n") for name, km in (("a.csv", 1), ("b.csv", 1.5)))
    cli("check", a, b, "--weight", "km", "--gamma", 1, "--edge-attr", "road", "--certificate", proof)
    statement = "the graphs are isomorphic, comparing edge road, with the weight km to within gamma = 1.0"
    assert cli("verify", proof, a, b).out.splitlines()[0] == f"valid: {statement}"
    assert cli("verify", proof, a, b, "--json", "--reference").json["statement"] == statement
    assert cli("verify", proof, a, b, "--strict", "--edge-attr", "road", "--weight", "km", "--gamma", 1).status == 0
    assert cli("verify", proof, a, b, "--strict", "--edge-attr", "road", "--weight", "km").status == 1
    assert cli("verify", proof, a, b, "--strict", "--edge-attr", "road").status == 1
    assert cli("verify", proof, a, b, "--strict", "--weight", "km", "--gamma", 1).status == 1
    assert cli("verify", proof, a, b, "--timeout", 0).status == 3
    cli("check", "--smiles", L_ALANINE, D_ALANINE, "--ignore", "stereo", "--certificate", proof)
    arguments = "verify", proof, "--smiles", L_ALANINE, D_ALANINE
    assert cli(*arguments).out.splitlines()[0] == "valid: the molecules are identical, ignoring stereo"
    assert cli(*arguments, "--strict").status == 1
    assert cli(*arguments, "--strict", "--ignore", "stereo").status == 0


@pytest.mark.parametrize("reference", [False, True])
def test_one_long_step_reports_progress_and_can_be_stopped(reference):
    a, b = make.cycle(3000), make.union([make.cycle(1500)] * 2)
    step = {"rule": "cases", "graph": "a", "vertex": 0, "refined": list(range(3000)), "cases": [], "automorphisms": []}
    reports = []

    def stop_within_the_step(name, detail):
        reports.append((name, detail))
        if ("verifying", "step 1 of 1") in reports[:-1]:
            raise TimedOutError("stopped")

    with pytest.raises(TimedOutError, match="stopped"):
        verify(forged(a, b, [step]), a, b, reference=reference, progress=stop_within_the_step)
