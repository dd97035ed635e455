import csv
import gzip
import json
import pickle
import random
import re
from itertools import permutations

import networkx as nx
import pytest
from rdkit import Chem
from substructure_oracles import assert_matches_brute_force, random_molecule, random_options

from graphiso import InputError, TimedOutError, chemistry
from graphiso.chemistry import common_substructure
from graphiso.subgraphs.common import edges, schedule

TESTOSTERONE = "C[C@]12CC[C@H]3[C@H]([C@@H]1CC[C@@H]2O)CCC4=CC(=O)CC[C@]34C"


def size(*molecules, **options):
    """It must be proved, and the same in every order."""
    results = [common_substructure(*order, **options) for order in permutations(molecules)]
    assert all(result.optimal for result in results)
    (found,) = {result.size for result in results}
    return found


def with_other_marks(rng, mol):
    text = re.sub("@@?", lambda _: rng.choice(["@", "@@", "@", "@@", ""]), Chem.MolToSmiles(mol))
    other = Chem.MolFromSmiles(re.sub(r"[/\\]", lambda _: rng.choice("/\\"), text))
    return Chem.MolFromSmiles(Chem.MolToRandomSmilesVect(other, 1, randomSeed=rng.randrange(1, 999))[0])


@pytest.mark.parametrize("stereo", [False, True])
def test_every_option_against_brute_force(stereo, monkeypatch):
    for seed in range(50):
        if seed == 25:  # the later stages, which small molecules do not reach
            monkeypatch.setattr(edges, "_EASY", 0)
            monkeypatch.setattr(schedule, "FIRST_TURN", 10)
        rng = random.Random(seed)
        count = rng.choice([2, 2, 3, 4])
        if stereo:
            skeleton = random_molecule(rng, 7, marked=1)
            mols = [with_other_marks(rng, skeleton) for _ in range(count)]
        else:
            mols = [random_molecule(rng, rng.randint(2, 6)) for _ in range(count)]
        options = random_options(rng) | {"stereo": stereo}
        assert_matches_brute_force(common_substructure(mols, **options), mols, options)


def test_the_known_answers(data):
    lines = gzip.decompress((data / "common" / "molecules.smi.gz").read_bytes()).decode().splitlines()
    smiles = {name: text for text, name in map(str.split, lines)}
    with (data / "common" / "answers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if "bonds" in row["variant"]]
    assert len(rows) == 100
    for row in rows:
        pair = [smiles[row[side].partition("#")[2]] for side in ("first", "second")]
        result = common_substructure(*pair)
        assert (result.size, result.optimal) == (int(row["answer"]), True)
        assert all(Chem.MolFromSmiles(text).HasSubstructMatch(Chem.MolFromSmarts(result.smarts)) for text in pair)


def test_a_steroid_shares_every_atom_with_itself_in_any_spelling():
    mol = Chem.MolFromSmiles(TESTOSTERONE)
    for text in Chem.MolToRandomSmilesVect(mol, 5, randomSeed=1):
        result = common_substructure(TESTOSTERONE, text, stereo=True)
        assert (len(result.mapping), result.size) == (mol.GetNumAtoms(), mol.GetNumBonds())
        query = Chem.MolFromSmarts(result.smarts)
        assert mol.HasSubstructMatch(query, useChirality=True)
        assert not Chem.MolFromSmiles(TESTOSTERONE.replace("[C@@H]2O", "[C@H]2O")).HasSubstructMatch(
            query, useChirality=True
        )


def test_most_atoms_need_not_be_most_bonds():
    pair = "C12CCC1CC2OCCCCCCC", "C12CCC1CC2SCCCCCCC"
    by_atoms, by_bonds = common_substructure(*pair, maximise="atoms"), common_substructure(*pair)
    assert size(*pair, maximise="atoms") == len(by_atoms.mapping) == 7
    assert (by_bonds.size, len(by_bonds.mapping)) == (7, 6)


def test_a_three_ring_is_not_a_branch():
    assert size("C1CC1", "CC(C)C") == 2


def test_the_best_for_three_is_not_within_the_best_for_two():
    assert size("CCCCCCSNOON", "CCCCCCPNOON", "CCPNOON") == 3


@pytest.mark.parametrize(
    ("a", "b", "flat", "spatial"),
    [
        ("C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O", 5, 4),
        ("N[C@@H](CO)C(=O)O", "N[C@@H](CS)C(=O)O", 5, 5),  # L-serine is S, and L-cysteine R
        ("N[C@@H](CO)C(=O)O", "N[C@H](CS)C(=O)O", 5, 4),
        ("C/C=C/C", "C/C=C\\C", 3, 2),
        ("C/C(F)=C/C", "C/C=C/C", 3, 3),  # Z and E, with the methyls trans in both
        ("C[C@H](N)O", "CC(N)O", 3, 3),
        ("[H][C@](C)(N)O", "C[C@@H](N)O", 3, 3),
    ],
)
def test_stereo_goes_by_parity(a, b, flat, spatial):
    assert (size(a, b), size(a, b, stereo=True)) == (flat, spatial)


def test_an_unspecified_centre_does_not_reconcile_two_others():
    assert size("CC(N)O", "C[C@H](N)O", "C[C@@H](N)O", stereo=True) == 2
    assert size("CC(N)O", "C[C@H](N)O", "N[C@@H](C)O", stereo=True) == 3


@pytest.mark.parametrize("options", [{}, {"ring_matches_ring": True}, {"any_bond": True}])
def test_the_smarts_has_the_geometry_that_all_specify(options):
    forms = [f"F/C=C/C=C{mark}Cl" for mark in ("/", "\\", "")]

    def holders(*molecules):
        query = Chem.MolFromSmarts(common_substructure(*molecules, stereo=True, **options).smarts)
        targets = map(Chem.MolFromSmiles, [*forms, "F/C=C\\C=C/Cl"])
        return [target.HasSubstructMatch(query, useChirality=True) for target in targets]

    assert holders(forms[0], forms[0]) == [True, False, False, False]
    assert holders(forms[1], forms[1]) == [False, True, False, False]
    assert holders(forms[0], forms[2]) == [True, True, True, False]


def test_the_smarts_fixes_no_unspecified_bond_between_two_others():
    loose = Chem.MolFromSmiles("F/C=C/C=C/C=C/Cl")
    loose.GetBondWithIdx(3).SetStereo(Chem.BondStereo.STEREOANY)
    core = common_substructure("F/C=C/C=C/C=C/Cl", loose, stereo=True)
    assert "/" in core.smarts
    query = Chem.MolFromSmarts(core.smarts)
    for text in ("F/C=C/C=C/C=C/Cl", "F/C=C/C=C\\C=C\\Cl"):
        assert Chem.MolFromSmiles(text).HasSubstructMatch(query, useChirality=True)


@pytest.mark.parametrize("whole_rings", [False, True])
def test_a_stop_amid_disputed_centres_keeps_most_of_the_part(whole_rings, monkeypatch):
    solve = edges._Task.solve
    monkeypatch.setattr(edges._Task, "solve", lambda *given: solve(*given)._replace(stopped="timed-out"))
    molecules = [f"c1ccccc1CCCCC[C{mark}H]1OCCN1" for mark in ("", "@", "@@")]
    result = common_substructure(molecules, stereo=True, whole_rings=whole_rings)
    assert (result.size, result.upper_bound, result.stopped) == (12 if whole_rings else 16, 17, "timed-out")


def test_most_atoms_in_pieces():
    result = common_substructure("CCO.[Na+]", "[Na+].OCNC", "COCC.[Na+]", maximise="atoms", connected=False)
    assert (result.size, result.optimal, len(result.bonds[0])) == (4, True, 1)
    for molecule, atoms in zip(result.molecules, result.atoms, strict=True):
        assert [molecule.mol.GetAtomWithIdx(v).GetSymbol() for v in atoms] == ["C", "C", "O", "Na"]
        assert len(set(atoms)) == 4
    assert size("O", "N", maximise="atoms", connected=False) == 0


def test_stereo_that_is_not_compared_is_named():
    result = common_substructure("C[C@H](N)O |&1:1|", "Cl[Pt@SP1](Cl)(N)N", stereo=True)
    assert ["AND or OR" in result.notes[0], "not compared" in result.notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("a", "b", "option", "without", "with_it"),
    [
        ("CCC1CCCCC1", "CCC(C)C", "ring_matches_ring", 4, 1),
        ("CCC1CCCCC1", "CCC1CCCC1", "whole_rings", 6, 2),
        ("c1ccccc1", "c1ccncc1", "any_element", 4, 6),
        ("C=CC=C", "CCCC", "any_bond", 1, 3),
        ("c1ccccc1", "C1CCCCC1", "aromatic_as_single", 0, 6),
    ],
)
def test_options(a, b, option, without, with_it):
    assert (size(a, b), size(a, b, **{option: True})) == (without, with_it)
    query = Chem.MolFromSmarts(common_substructure(a, b, **{option: True}).smarts)
    assert all(Chem.MolFromSmiles(text).HasSubstructMatch(query) for text in (a, b))


def test_kekule_forms_and_written_hydrogens_change_nothing():
    assert size("CC1=CC=CC=C1O", "CC1=C(O)C=CC=C1", Chem.AddHs(Chem.MolFromSmiles("Cc1ccccc1O"))) == 8
    assert common_substructure("[H]OC([H])N", "NCO").mapping == {1: 2, 2: 1, 4: 0}


def test_one_atom_or_none_in_common():
    one, none = common_substructure("CO", "NC"), common_substructure("O", "N")
    assert (one.size, one.mapping, one.smarts, one.optimal) == (0, {0: 1}, "[#6]", True)
    assert (none.size, none.mapping, none.smarts, none.optimal) == (0, {}, "", True)
    assert size("CO", "NC", maximise="atoms") == 1


def test_every_kind_of_input(datasets):
    graph = nx.Graph([("x", "y")])
    nx.set_node_attributes(graph, {"x": "C", "y": "N"}, "element")
    result = common_substructure(graph, datasets / "l_alanine.mol", chemistry.read("NC"), Chem.MolFromSmiles("OCN"))
    assert result.mappings[2:] == ({"x": 1, "y": 0}, {"x": 1, "y": 2})
    assert json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict()))["smarts"] == "[#6]-[#7]"
    assert "1 bond in common" in result._repr_html_()


@pytest.mark.parametrize("count", [2, 3])
def test_a_limit_that_runs_out(count):
    def progress(step, detail):
        raise TimedOutError

    cages = []
    for seed in range(count):
        graph = nx.random_regular_graph(3, 60, seed=seed)
        nx.set_node_attributes(graph, "C", "element")
        cages.append(graph)
    result = common_substructure(cages, progress=progress)
    assert (result.optimal, result.stopped) == (False, "timed-out")
    assert 0 < result.size < result.upper_bound <= 90


@pytest.mark.parametrize(
    ("molecules", "options", "message"),
    [
        (["CCO"], {}, "two or more molecules are needed, not 1"),
        (["CCO", None], {}, "None"),
        (["CCO", "C(C"], {}, "not valid SMILES"),
        (["CCO", "CC"], {"maximise": "rings"}, "choose from bonds, atoms"),
    ],
)
def test_bad_input(molecules, options, message):
    with pytest.raises(InputError, match=message):
        common_substructure(*molecules, **options)


def test_the_command(cli, file, tmp_path):
    done = cli("common", "--smiles", "C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O", "--stereo")
    assert (done.status, done.out.splitlines()[0]) == (0, "4 bonds in common, proved largest")
    assert cli("common", "--smiles", "CCO", "OCC", "NCC", "--maximise", "nodes", "--json").json["size"] == 2
    series = file("series.smi", "CCO a\nOCCN b\nCC(C)O c\n")
    assert cli("common", series, "-o", tmp_path / "atoms.csv").out.startswith("2 bonds in common")
    assert (tmp_path / "atoms.csv").read_text().splitlines()[0] == "1,2,3"
    assert "it has 1 molecule" in cli("common", file("one.smi", "CCO\n")).err
    assert "for graphs" in cli("common", "--smiles", "CC", "CO", "--node-attr", "charge").err
