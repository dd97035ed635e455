"""Names and other columns of molecules in the outputs of `classes`."""

import csv

import pytest
from molecule_samples import FILES
from rdkit import Chem

import graphiso
from graphiso import chemistry

TABLE = 'cid,cmpdname,smiles,class\n1,"ethanol, dry",CCO,=A1\n2,alcohol,OCC,x\n3,amine,CCN,y\n'


def test_the_groups_keep_names_and_columns(cli, file, tmp_path):
    path = file("a.csv", TABLE)
    data = cli("classes", path, "--output", tmp_path / "groups.csv", "--json").json
    assert data["classes"] == [[f"{path}#1", f"{path}#2"], [f"{path}#3"]]
    assert data["names"] == [["ethanol, dry", "alcohol"], ["amine"]]
    assert data["fields"][1] == [{"cid": "3", "cmpdname": "amine", "smiles": "CCN", "class": "y"}]
    assert data["reading"][str(path)]["structure"] == "smiles"
    header, first, *_ = csv.reader((tmp_path / "groups.csv").read_text().splitlines())
    assert header == ["class", "record", "name", "cid", "cmpdname", "smiles", "class (input)"]
    assert first == ["1", f"{path}#1", "ethanol, dry", "1", "ethanol, dry", "CCO", "'=A1"]


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "smi"])
def test_unique_rows_of_unlike_tables_read_back(extension, file, tmp_path):
    inputs = [file("a.csv", TABLE), file("b.tsv", "SMILES\tcmpdname\nCCN\tagain\nCC=O\tethanal\n")]
    target = tmp_path / f"unique.{extension}"
    graphiso.classify_files(inputs, unique=target)
    molecules = list(chemistry.read_all(target))
    assert [molecule.title for molecule in molecules] == ["ethanol, dry", "amine", "ethanal"]
    assert all(map(chemistry.compare, molecules, ["CCO", "CCN", "CC=O"]))


@pytest.mark.parametrize("name", [name for name in FILES if name != "bare.tsv"])
def test_unique_records_read_back_in_each_format(name, file, tmp_path):
    path = file(name, FILES[name])
    target = tmp_path / f"unique-{name}"
    result = graphiso.classify_files([path, path], unique=target)
    again = graphiso.classify_files([target, path])
    assert (result.errors, again.errors) == ((), ())
    assert len(result.sizes) == len(again.sizes) == len(list(chemistry.read_all(target)))


def test_empty_records_are_no_duplicates(cli, file):
    empty = Chem.MolToMolBlock(Chem.Mol())
    path = file("a.sdf", "$$$$\n".join([empty, empty, Chem.MolToMolBlock(Chem.MolFromSmiles("CO")), ""]))
    result = graphiso.classify_files(path)
    assert (result.classes, len(result.errors)) == ([[f"{path}#3"]], 2)
    assert graphiso.classes(chemistry.read_all(path)) == [[0], [1], [2]]
    assert "no structure" in cli("check", f"{path}#1", f"{path}#2").err


def test_a_warning_on_many_records_is_one_note(file):
    path = file("a.xyz", FILES["frames.xyz"] * 3)
    result = graphiso.classify_files(path)
    assert len(result.sizes) == 2
    assert result.notes[0].startswith(f"{path}#1 and 2 more: its bonds and bond orders were perceived")
    assert result.readings[str(path)].perceived == ("bonds", "bond orders", "charges")


def test_further_salts():
    molecules = ["NCCc1ccccc1", "NCCc1ccccc1.OC(=O)C1CCC1Br"]
    assert graphiso.classes(molecules, ignore="salts") == [[0], [1]]
    assert graphiso.classes(molecules, ignore="salts", salts="OC(=O)C1CCC1Br") == [[0, 1]]
