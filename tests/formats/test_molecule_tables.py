"""Tables and lists of molecules, and how they are told from graphs."""

import openpyxl
import pytest
from rdkit import Chem

import graphiso
from graphiso import InputError, chemistry

ETHANOL_BLOCK = Chem.MolToMolBlock(Chem.MolFromSmiles("CCO"))
BENZENE_BLOCK = Chem.MolToMolBlock(Chem.MolFromSmiles("c1ccccc1"))
LAYOUTS = {
    "plain.csv": "id,smiles\na,CCO\nb,c1ccccc1\n",
    "chembl.csv": '"ChEMBL ID";"Name";"#RO5 Violations";"Smiles"\n"a";"";"0";"CCO"\n"X";"b";"0";"c1ccccc1"\n',
    "chemreps.txt": "chembl_id\tcanonical_smiles\tstandard_inchi_key\na\tCCO\tK\nb\tc1ccccc1\tL\n",
    "pubchem.csv": " cid,cmpdname,canonicalsmiles,isosmiles\n1,a,C,CCO\n2,b,C,c1ccccc1\n",
    "assay.csv": "PUBCHEM_RESULT_TAG,PUBCHEM_CID,PUBCHEM_EXT_DATASOURCE_SMILES,IC50\nRESULT_TYPE,,,FLOAT\n"
    "1,a,CCO,2\n2,b,c1ccccc1,3\n",
    "inchi.tsv": "Name\tInChI\na\tInChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3\nb\tInChI=1S/C6H6/c1-2-4-6-5-3-1/h1-6H\n",
    "blocks.csv": f'name,molblock\na,"{ETHANOL_BLOCK}"\nb,"{BENZENE_BLOCK}"\n',
    "bare.csv": "CCO,a\nc1ccccc1,b\n",
    "frame.csv": ",Structure,ID\n0,CCO,a\n1,c1ccccc1,b\n",
    "comma.smi": "smiles,name\nCCO,a\nc1ccccc1,b\n",
    "header.smi": "Structure\tID\nCCO\ta\nc1ccccc1\tb\n",
    "first.smi": "a\tCCO\nb\tc1ccccc1\n",
    "both.smi": "zinc_id smiles\na CCO\nb c1ccccc1\n",
    "unnamed.smi": "a;CCO\nb;c1ccccc1\n",
}


def keys(molecules):
    return [chemistry.canonical_key(molecule) for molecule in molecules]


@pytest.mark.parametrize("name", LAYOUTS)
def test_structures_and_names_are_found(name, file):
    path = file(name, LAYOUTS[name])
    molecules = list(chemistry.read_all(path))
    assert graphiso.holds_molecules(path)
    assert keys(molecules) == keys(["CCO", "c1ccccc1"])
    assert [molecule.title for molecule in molecules] == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("acetic acid CC(=O)O\nwater O\nethyl alcohol CCO\n", ["acetic acid", "water", "ethyl alcohol"]),
        ("CC(=O)O acetic acid\nO water\nCCO CO\n", ["acetic acid", "water", "CO"]),
        ("C1 CC(=O)O\nC2 O\nC11 CCO\n", ["C1", "C2", "C11"]),
    ],
)
def test_names_with_spaces_or_like_smiles(text, titles, file):
    molecules = list(chemistry.read_all(file("a.smi", text)))
    assert (keys(molecules), [m.title for m in molecules]) == (keys(["CC(=O)O", "O", "CCO"]), titles)


def test_an_extension_stays_with_its_smiles(file):
    racemate = "C[C@H](N)C[C@H](C)O |&1:1,4|"
    for name, text in {"a.smi": f"7 {racemate}\n", "b.smi": f"id,smiles\n7,{racemate}\n"}.items():
        assert keys(chemistry.read_all(file(name, text))) == keys([racemate])


@pytest.mark.parametrize(
    "text",
    [
        "source,target\nBOS,SFO\nSFO,CO\n",
        "C,N\nN,O\nO,C\n",
        "source,target\nCC(=O)O,CC=O\nCC=O,CCO\n",
        "smiles_a,smiles_b\nCC(=O)O,CC=O\nc1ccccc1,CCO\n",
        "CC(=O)O,CC=O\nCC=O,CCO\n",
        "source,target,smiles\na,b,CCO\nb,c,CC=O\n",
        "source,target,smiles\na,b,3\nc,d,4\n",
    ],
)
def test_a_table_of_edges_stays_a_graph(text, file):
    path = file("edges.csv", text)
    assert not graphiso.holds_molecules(path)
    assert graphiso.read(path).edge_count >= 2


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("smiles,source,target\nCCO,vendor,EGFR\nCCN,screen,ABL\n", "smiles"),
        ("smiles,protein\nCCO,EGFR\nCCO,ABL\nCCN,ABL\n", "smiles"),
        ("7,CCO\n8,CCN\n", "2"),
    ],
)
def test_where_both_are_plausible_an_option_decides(text, column, file, cli):
    path = file("either.csv", text)
    for command in (("info", path), ("classes", path), ("check", path, path)):
        done = cli(*command)
        assert (done.status, "--structure" in done.err, "--source" in done.err) == (2, True, True)
    assert cli("classes", path, "--structure", column, "--json").json["count"] == 2
    assert cli("info", path, "--source", 1, "--target", 2, "--header", "--json").json["edges"] >= 1


def test_compounds_never_pass_for_edges(file):
    a = file("a.csv", "id,smiles\nA1,CCO\nA2,CCN\n")
    with pytest.raises(InputError, match="it holds molecules"):
        graphiso.check(a, file("b.csv", "id,smiles\nA1,CCCl\nA2,CCBr\n"))
    with pytest.raises(InputError, match='no column "mol"; there is: "id", "smiles"'):
        chemistry.read(f"{a}#1", structure="mol")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Screen of March"])
    sheet = book.create_sheet("Hits")
    for row in (["Compound ID", "SMILES"], [7, "CCO"], [8, "CCN"]):
        sheet.append(row)
    path = tmp_path / "book.xlsx"
    book.save(path)
    assert graphiso.classify_files(path).to_dict()["names"] == [["7"], ["8"]]
    assert chemistry.compare(f"{path}#Hits#2", "NCC")
    with pytest.raises(InputError, match="it holds molecules"):
        graphiso.read(path)


def test_reading_goes_on_past_bad_records(file):
    path = file("a.csv", "name,smiles\na,CCO\nb,\nc,C1CC\nd,CC O\n1,2-x,CO\nf,N/A\ng,CCN\n")
    errors = []
    assert [m.name for m in chemistry.read_all(path, on_error=errors.append)] == [f"{path}#1", f"{path}#7"]
    causes = ["no structure", "unclosed ring", "a space", "3 cells under 2 names", "no structure"]
    assert all(cause in str(error) for cause, error in zip(causes, errors, strict=True))
    with pytest.raises(InputError, match=r"record 2 \(line 3\)"):
        list(chemistry.read_all(path))


def test_points_keep_the_extension_xyz(file):
    path = file("cloud.xyz", "0.5 1.0 2.0\n1.5 0.0 2.5\n")
    assert not graphiso.holds_molecules(path)
    assert graphiso.read_matrix(path).shape == (2, 3)


def test_a_complaint_that_cuts_a_character_in_two_is_still_an_input_error(file):
    for padding in ("", "x"):
        with pytest.raises(InputError, match="not valid SMILES"):
            chemistry.read(file("a.smi", f"C[CCO {padding}{'é' * 60}\n"))
