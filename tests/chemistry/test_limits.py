"""The time limit, progress and Ctrl-C reach every step of standardising. The clock here counts polls, not seconds."""

import itertools
import traceback
from types import SimpleNamespace

import pytest
from rdkit import Chem
from rdkit.Chem.MolStandardize import rdMolStandardize

import graphiso
from graphiso import TimedOutError, chemistry
from graphiso._base import Monitor
from graphiso.certificates import sealed
from graphiso.chemistry.enumerating import listing

PEPTIDE = Chem.MolToSmiles(Chem.MolFromSequence("GIVEQCCTSICS"))
POLLS = 30


@pytest.fixture(autouse=True)
def _ticking_clock(monkeypatch):
    """Each look at the clock takes a second."""
    monkeypatch.setattr("graphiso._base.monitor.time", SimpleNamespace(monotonic=itertools.count().__next__))


def verify_peptide(**limits):
    """The certificate fits no pair, but that shows only once they are standardised."""
    proof = graphiso.check([[0]], [[0]]).certificate
    return graphiso.verify(sealed({**proof, "molecules": {"ignore": ["tautomers"]}}), PEPTIDE, PEPTIDE, **limits)


CALLERS = {
    "compare": lambda **limits: chemistry.compare(PEPTIDE, PEPTIDE, "tautomers", **limits),
    "key": lambda **limits: chemistry.canonical_key(PEPTIDE, "tautomers", **limits),
    "old key": lambda **limits: chemistry.canonical_key(PEPTIDE, "tautomers", scheme="graphiso-mol1", **limits),
    "warnings": lambda **limits: chemistry.warnings_of(PEPTIDE, "tautomers", **limits),
    "automorphisms": lambda **limits: chemistry.automorphisms(PEPTIDE, "tautomers", **limits),
    "classes": lambda **limits: graphiso.classes([PEPTIDE], ignore="tautomers", **limits),
    "verify": verify_peptide,
}


def files_in(raised):
    return {frame.filename.replace("\\", "/").rpartition("/")[2] for frame in traceback.extract_tb(raised.tb)}


def stopping_with(error):
    def progress(step, detail):
        if detail.endswith("tautomers"):
            raise error

    return progress


@pytest.mark.parametrize("caller", CALLERS)
def test_the_time_runs_out_while_rdkit_lists_tautomers(caller):
    with pytest.raises(TimedOutError) as raised:
        CALLERS[caller](timeout=POLLS)
    assert "enumerating.py" in files_in(raised)


@pytest.mark.parametrize("caller", ["compare", "old key"])
@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError, ValueError])
def test_what_stops_the_listing_is_not_taken_for_a_failure_of_rdkit(caller, error):
    with pytest.raises(error) as raised:
        CALLERS[caller](progress=stopping_with(error))
    assert raised.type is error


@pytest.mark.parametrize(
    ("smiles", "ignore", "step"),
    [
        ("[CH2+]" + "C=C" * 40, (), "resonance.py"),
        ("C" + "[C@H](O)" * 6 + "C |&1:1,&2:3,&3:5,&4:7,&5:9,&6:11|", (), "mixtures.py"),
        ("C" + "[C@H](C(CC)CC)[C@H](C(CC)CC)[C@](CC)(CC)" * 20 + "N", (), "idle_marks.py"),
        ("NCCF" + ".O" * 40, "salts", "salts.py"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_the_time_runs_out_in_the_other_steps(smiles, ignore, step):
    chemistry.canonical_key("C.O", ignore)  # the list of salts is ready then
    with pytest.raises(TimedOutError) as raised:
        chemistry.canonical_key(smiles, ignore, timeout=POLLS)
    assert step in files_in(raised)


def test_a_timeout_leaves_no_half_of_the_list_of_salts():
    options = {"ignore": "salts", "salts": "FCCCCF"}
    with pytest.raises(TimedOutError):
        chemistry.canonical_key("NCCF.FCCCCF", timeout=POLLS, **options)
    assert chemistry.compare("NCCF.FCCCCF", "NCCF", **options)


@pytest.mark.parametrize(
    ("limits", "stopped"),
    [({"timeout": POLLS}, "timed-out"), ({"progress": stopping_with(KeyboardInterrupt)}, "interrupted")],
)
def test_a_diff_that_could_not_standardise_proves_nothing(limits, stopped):
    iminol = PEPTIDE.replace("C(=O)N", "C(O)=N", 1)
    found = chemistry.diff(PEPTIDE, iminol, "tautomers", **limits)
    assert (found.stopped, found.same, found.lower_bound, found.relation) == (stopped, None, 0, None)
    assert found.edits
    assert "as they are written" in found.notes[0]


@pytest.mark.parametrize("smiles", ["Oc1ncnc2[nH]cnc12", "CC(=O)CC(=O)OC", "ON=Cc1ccc(O)cc1", "NC(=N)NC(=S)CC=O"])
def test_the_best_of_one_listing_is_what_rdkit_chooses(smiles):
    enumerator, mol = rdMolStandardize.TautomerEnumerator(), Chem.MolFromSmiles(smiles)
    with listing(enumerator, Monitor()) as lister:
        best = lister.best_of(lister.all_of(mol))
    assert Chem.MolToSmiles(best, canonical=False) == Chem.MolToSmiles(enumerator.Canonicalize(mol), canonical=False)
