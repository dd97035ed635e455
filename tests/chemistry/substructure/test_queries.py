import pytest
from rdkit import Chem
from rdkit.Chem import rdqueries

from graphiso import InputError
from graphiso.chemistry import Query, find_substructure, read_queries, screen


@pytest.mark.parametrize(("bond", "fits"), [("=", False), ("@", False), ("!-", False), ("~", True), ("-,=;!@", True)])
def test_the_bond_to_a_hydrogen_counts_whether_it_is_written_or_not(bond, fits):
    methanol = Chem.MolFromSmiles("CO")
    for molecule in (methanol, Chem.AddHs(methanol)):
        assert bool(find_substructure(f"[#1]{bond}C", molecule, smarts=True)) == fits


@pytest.mark.parametrize("smarts", ["C[C@,C@@](N)O", "C[C;!@](N)O", "C/C=C/,\\C", "[$(C[C@,N](N)O)]", "[$(C/C=C!/C)]"])
def test_stereo_under_logic_is_refused_whatever_the_molecule(smarts):
    assert find_substructure(smarts, "O", smarts=True).verdict == "absent"
    with pytest.raises(InputError, match="alternatives"):
        find_substructure(smarts, "O", smarts=True, stereo=True)
    with pytest.raises(InputError, match="alternatives"):
        screen(smarts, [], smarts=True, stereo=True)


@pytest.mark.parametrize("smarts", ["C[C,N;@](N)O", "C[C@,N@](N)O", "[$(C!@C),$([C@](C)(N)O)]", "C-,=;!@C"])
def test_other_logic_goes_with_stereo(smarts):
    assert find_substructure(smarts, "C[C@H](N)O", smarts=True, stereo=True)


@pytest.mark.parametrize("smarts", ["[C@H]", "C[C@H]", "C[C@@H]O"])
@pytest.mark.parametrize("smiles", ["C[C@H](N)O", "C[C@@H](N)O", "CC(N)O"])
def test_a_mark_with_few_neighbours_asks_for_a_specified_centre(smarts, smiles):
    expected = Chem.MolFromSmiles(smiles).HasSubstructMatch(Chem.MolFromSmarts(smarts), useChirality=True)
    assert bool(find_substructure(smarts, smiles, smarts=True, stereo=True)) == expected == ("@" in smiles)


def test_a_query_that_excludes_hydrogen_has_no_note_on_it():
    assert Query("*C |$Q_e;$|", smarts=True).notes() == ()


def test_an_rdkit_molecule_is_remembered_only_while_it_is_unchanged():
    query, molecule = Chem.RWMol(Chem.MolFromSmarts("CO")), Chem.MolFromSmiles("CO")
    first = find_substructure(query, molecule)
    assert first.query is find_substructure(query, molecule).query
    query.GetAtomWithIdx(1).ExpandQuery(rdqueries.HasPropQueryAtom("site"))
    assert not find_substructure(query, molecule)
    molecule.GetAtomWithIdx(1).SetProp("site", "1")
    assert find_substructure(query, molecule)
    molecule.GetAtomWithIdx(1).SetAtomicNum(16)
    assert not find_substructure(query, molecule)
    assert first.molecule.mol.GetAtomWithIdx(1).GetSymbol() == "O"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("alerts.csv", 'set,Name,SMARTS\nA,polar,"[N,O]"\n'),
        ("alerts.tsv", "[N,O]\tpolar\t3\n"),
        ("alerts.txt", "name smarts\npolar [N,O]\n"),
    ],
)
def test_columns_of_a_list_of_alerts(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    (query,) = read_queries(tmp_path / name)
    assert (query.name, Chem.MolToSmarts(query.mol)) == ("polar", "[N,O]")
