import gc
import pickle
import weakref
from pathlib import Path

import networkx as nx
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from graphiso import InputError, TimedOutError, UndecidedError, chemistry
from graphiso.chemistry import Query, count_substructures, find_substructure, screen, substructure_mappings

# Each ring holds two pairs, so there is room for 28, which only a long search shows.
HARD_QUERY = ".".join(["CC"] * 30)
HARD_MOLECULE = ".".join(["C1CCCC1"] * 14)


def test_atoms_keep_the_numbers_that_the_user_gave():
    assert find_substructure("OC", "[H]OC([H])([H])N").mapping == {0: 1, 1: 2}
    assert find_substructure("[H]OC", "[H]C([H])(N)O[H]").mapping == {0: 5, 1: 4, 2: 1}
    assert find_substructure("[H]OC", "NCO").mapping == {1: 2, 2: 1}
    ethanol = nx.path_graph("xyz")
    nx.set_node_attributes(ethanol, dict(zip("xyz", "CCO", strict=True)), "element")
    assert find_substructure("OC", ethanol).mapping == {0: "z", 1: "y"}
    assert find_substructure(ethanol, "OCC").mapping == {"x": 2, "y": 1, "z": 0}


def test_whether_hydrogens_are_written_does_not_matter():
    for methanol in ("CO", "[H]C([H])([H])O[H]", Chem.MolToMolBlock(Chem.AddHs(Chem.MolFromSmiles("CO")))):
        counts = [count_substructures(text, methanol, smarts=True) for text in ("[OD1]", "*", "[CH3]", "[#1]O", "[#1]")]
        assert counts == [1, 2, 1, 1, 0]


def test_a_deuterium_does_not_serve_twice():
    assert not find_substructure("[H]C[2H]", "[2H]C(Cl)(Cl)CC")
    assert find_substructure("[H]C[2H]", "[2H]C(Cl)CC")


def test_the_empty_query_and_one_that_is_too_large():
    assert list(substructure_mappings("", "CCO")) == [{}]
    assert count_substructures(Chem.Mol(), "C") == 1
    assert find_substructure("***", "CC", smarts=True).verdict == "absent"
    assert find_substructure("C", Chem.Mol()).verdict == "absent"


def test_a_search_that_runs_out_is_undecided():
    result = find_substructure(HARD_QUERY, HARD_MOLECULE, timeout=0.02)
    assert (result.verdict, result.mapping) == ("undecided", None)
    with pytest.raises(UndecidedError):
        bool(result)
    for unique in (False, True):
        with pytest.raises(TimedOutError):
            count_substructures(HARD_QUERY, HARD_MOLECULE, unique=unique, timeout=0.02)
    with pytest.raises(TimedOutError):
        list(screen(HARD_QUERY, [HARD_MOLECULE], timeout=0.02))
    assert find_substructure(f"[$({HARD_QUERY})]", HARD_MOLECULE, smarts=True, timeout=0.02).verdict == "undecided"


def test_a_misfit_is_not_met_again_under_every_symmetry():
    """Plain backtracking would try 2^40 flips of the rings, or 6^40 turns of the CF3 groups."""
    chain = "N" + "C(c1ccccc1)(C(F)(F)F)" * 40
    assert find_substructure(f"{chain}CCC=C", f"{chain}CCCC.C=CC").verdict == "absent"
    fluorous = "N" + "C(C(F)(F)F)" * 40
    assert count_substructures(fluorous, fluorous, unique=True) == 1


def test_mappings_come_lazily():
    assert len(next(substructure_mappings(".".join("C" * 30), "C" * 60))) == 30


@pytest.mark.parametrize(
    ("query", "same", "other"),
    [
        ("[H][C@](C)(N)O", "C[C@@H](N)O", "C[C@H](N)O"),
        ("[H]/C(C)=C/C", "C/C=C\\CC", "C/C=C/CC"),
        ("CC=[C@]=CC", "CC=[C@]=CCC", "CC=[C@@]=CCC"),
        ("Cl[Pt@SP1](Cl)([NH3])[NH3]", "Cl[Pt@SP1](Cl)([NH3])[NH2]C", "Cl[Pt@SP2](Cl)([NH3])[NH2]C"),
    ],
)
def test_stereo_by_parity(query, same, other):
    assert find_substructure(query, same, stereo=True)
    assert not find_substructure(query, other, stereo=True)
    assert "only on request" in " ".join(find_substructure(query, other).notes)


def test_stereo_from_coordinates_and_hydrogen_atoms():
    mol = Chem.AddHs(Chem.MolFromSmiles("C/C=C/[C@H](N)C(C)C"))
    AllChem.EmbedMolecule(mol, randomSeed=1)
    for molecule in (mol, Chem.MolToMolBlock(mol)):
        assert find_substructure("C/C=C/[C@H](N)C", molecule, stereo=True)
        assert find_substructure("C/C=C/[C@]([H])(N)C", molecule, stereo=True, smarts=True)
        assert not find_substructure("C/C=C/[C@@]([H])(N)C", molecule, stereo=True, smarts=True)
        assert not find_substructure("C/C=C\\C", molecule, stereo=True)


def test_an_open_centre_fits_no_mark_and_any_mark_fits_an_open_query():
    assert not find_substructure("C[C@H](N)O", "CC(N)O", stereo=True)
    assert find_substructure("CC(N)O", "C[C@H](N)O", stereo=True)


def test_a_mol_file_with_query_features():
    block = Chem.MolToMolBlock(Chem.MolFromSmarts("[#6](=[#8])~[#7,#8]"))
    assert [bool(find_substructure(block, own)) for own in ("CC(=O)N", "CC(=O)O", "CC(=O)Cl")] == [True, True, False]


def test_an_rdkit_molecule_is_not_changed_and_need_not_be_sanitised():
    raw = Chem.MolFromSmiles("C1=CC=CC=C1", sanitize=False)
    assert find_substructure("[cR1]", raw, smarts=True)
    assert not raw.GetAtomWithIdx(0).GetIsAromatic()


@pytest.mark.parametrize(
    ("query", "options", "words"),
    [
        ("[H]OC", {}, "written as atoms"),
        ("C[#1,Cl]", {"smarts": True}, "among alternatives"),
        ("*C", {}, "dummy"),
        ("C[N+](C)C", {}, "radical"),
        ("C[C@H]O", {"smarts": True, "stereo": True}, "@ and @@ alike"),
        ("C/C!@;=C/C", {"smarts": True, "stereo": True}, "slash between the query's atoms 0 and 1"),
        ("C(=O) [OH]", {"smarts": True}, 'only "C(=O)"'),
        ("CO C", {}, 'only "CO"'),
        ("OC1CCC1 |LN:1:1.3.2.4|", {}, "link nodes"),
        ("CO*.c1ccncc1 |m:2:3.5.4|", {}, "one of several atoms"),
        ("[$(C/C=C/C)]", {"smarts": True, "stereo": True}, "slashes"),
        ("C[C@H](C)O", {"stereo": True}, "no stereo mark"),
    ],
)
def test_what_may_surprise_is_noted(query, options, words):
    assert words in " ".join(find_substructure(query, "CCO", **options).notes)
    assert find_substructure("CO", "CCO", smarts=options.get("smarts", False)).notes == ()


@pytest.mark.parametrize(
    ("query", "smarts", "words"),
    [
        ("[CX3]=O", False, "would do as a SMARTS"),
        ("C(", True, "not valid SMARTS"),
        ("C\nN", True, "not valid SMARTS"),
        ("Cé", True, "not valid SMARTS"),
        (Path("alerts.txt"), True, "read_queries"),
        (None, False, "None"),
        (f"[{','.join(['C'] * 2000)}]", True, "too deeply"),
    ],
    ids=range(7),
)
def test_bad_queries(query, smarts, words):
    with pytest.raises(InputError, match=words):
        find_substructure(query, "CC", smarts=smarts)


def test_a_result_pickles_and_refuses_a_certificate():
    result = pickle.loads(pickle.dumps(find_substructure(Query("[$(O[H])]", smarts=True, name="OH"), "CCO")))
    assert repr(result) == "SubstructureResult(verdict='found', mapping={0: 2}, query='OH')"
    assert not find_substructure(result.query, "COC")
    with pytest.raises(InputError, match="no certificate"):
        _ = result.certificate


def test_a_result_names_its_method_unless_it_is_undecided():
    results = [find_substructure("O", "CCO"), find_substructure("N", "CCO"), find_substructure("O", "CCO", timeout=0)]
    assert [result.to_dict()["method"] for result in results] == ["search", "search", None]


def test_a_searched_molecule_is_freed():
    molecule = chemistry.read("C[C@H](N)O")
    assert find_substructure("C[C@H](N)O", molecule, stereo=True).molecule is molecule
    reference = weakref.ref(molecule)
    del molecule
    gc.collect()
    assert reference() is None


def test_a_screen_drops_no_record_silently(file):
    path = file("few.smi", "CCO ethanol\nC1CC broken\nCCN amine\n")
    for molecules, place in ((path, "record 2"), (["CCO", "C1CC", "CCN"], "index 1")):
        with pytest.raises(InputError, match=place):
            list(screen("N", molecules))
        errors = []
        assert [(one.index, bool(one)) for one in screen("N", molecules, on_error=errors.append)] == [(0, 0), (2, 1)]
        assert len(errors) == 1


def test_a_screen_yields_all_that_comes_before_a_bad_record():
    seen = []
    with pytest.raises(InputError, match="index 70"):
        seen.extend(one.index for one in screen("N", ["CN"] * 70 + [None]) if one)
    assert seen == list(range(70))


def test_a_screen_of_a_table(file):
    path = file("few.csv", "name,reagent,product\nfirst,CCO,CC=O\nsecond,CC=O,CCO\n")
    hits = [one.molecule.fields["name"] for one in screen("C=O", path, structure="product") if one]
    assert hits == ["first"]
    with pytest.raises(InputError, match="need a file"):
        screen("C=O", ["CC"], structure="product")


def test_files_of_queries(file):
    queries = chemistry.read_queries(file("a.txt", "SMARTS name\n# a comment\n\n[C,N]=O an acyl\n[#7]\n"))
    assert [query.name for query in queries] == ["an acyl", "[#7]"]
    with pytest.raises(InputError, match=r"b\.csv, line 2: .*not valid SMARTS"):
        chemistry.read_queries(file("b.csv", '"[C,N]",one\n[C,N],two\n'))
    with pytest.raises(InputError, match="no SMARTS"):
        chemistry.read_queries(file("c.txt", "# nothing\n"))


def test_a_screen_can_be_stopped_while_it_reads_stereo():
    def stop_after_the_first_poll(step, detail):
        polls.append(detail)
        if len(polls) > 1:
            raise TimedOutError

    polls = []
    inositol = "O[C@H]1[C@H](O)[C@H](O)[C@H](O)[C@H](O)[C@H]1O"  # only a search tells which of its marks are idle
    with pytest.raises(TimedOutError):
        list(screen("N", [inositol], stereo=True, progress=stop_after_the_first_poll))
