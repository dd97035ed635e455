import json

import pytest

from graphiso import InputError, suites

PATH = {"a": "path.csv", "b": "triangle.csv"}


@pytest.fixture
def manifest(file):
    file("path.csv", "source,target\na,b\nb,c\n")
    file("triangle.csv", "source,target\nx,y\ny,z\nz,x\n")
    file("ethanol.smi", "CCO\n")
    return lambda *pairs: file("manifest.json", json.dumps({"version": 1, "pairs": pairs}))


def test_a_manifest_mixes_kinds_of_pairs(manifest):
    path = manifest(
        PATH | {"expected": "not-isomorphic"},
        PATH | {"expected": "found"},
        PATH | {"expected": "absent", "induced": True},
        {"a": "[OH]", "b": "ethanol.smi", "smarts": True, "expected": "found"},
        PATH | {"expected": "absent"},
        {"a": "C/C=C/C", "b": "C/C=C\\C", "smiles": True, "stereo": True, "expected": "found"},
    )
    pairs = suites.pairs(path)
    assert [(pair.isomorphic, pair.found) for pair in pairs[:3]] == [(False, None), (None, True), (None, False)]
    assert [outcome.result for outcome in suites.run(pairs)] == ["right"] * 4 + ["wrong"] * 2


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"expected": "isomorphic", "induced": True}, '"induced" does not apply'),
        ({"expected": "found", "weight": "km"}, '"weight" does not apply'),
        ({"expected": "found", "stereo": True}, '"stereo" does not apply to graphs'),
        ({"expected": "found", "smiles": True, "ignore": ["salts"]}, '"ignore" does not apply'),
        ({"expected": "found", "induced": "yes"}, '"induced" cannot be'),
    ],
)
def test_misplaced_fields(manifest, fields, words):
    with pytest.raises(InputError, match=f"pair 1: {words}"):
        suites.pairs(manifest(PATH | fields))


def test_an_export_keeps_the_question(tmp_path):
    pairs = [*suites.pairs("subgraphs")[:4], *suites.pairs("subgraphs")[-7:], *suites.pairs("substructures")]
    again = suites.pairs(suites.export(pairs, tmp_path / "out"))
    assert [pair.find().verdict for pair in again] == [pair.expected for pair in pairs]
    assert [pair.expected for pair in again] == [pair.expected for pair in pairs]
