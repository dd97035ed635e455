import csv
import json
import os

import pytest

import graphiso
from graphiso import InputError


def test_classes_command_reports_bad_records_and_goes_on(cli, file, tmp_path):
    (tmp_path / "in").mkdir()
    file("in/many.g6", "Dhc\nnot a graph\nD?{\nDhc\n")
    file("in/=ring.csv", "from,to\n1,2\n2,3\n3,4\n4,5\n5,1\n")
    file("in/cut.graphml", "<graphml><graph>")
    file("in/notes.md", "hello")
    done = cli("classes", tmp_path / "in", "-o", tmp_path / "groups.csv", "--unique", tmp_path / "one.g6")
    assert (done.status, done.out.splitlines()[0]) == (2, "2 classes among 4 records")
    assert all(place in done.err for place in ("many.g6, line 2", "cut.graphml, line 1"))
    rows = list(csv.DictReader((tmp_path / "groups.csv").read_text().splitlines()))
    assert [(row["class"], os.path.basename(row["record"])) for row in rows] == [
        ("1", "=ring.csv"),
        ("1", "many.g6#1"),
        ("2", "many.g6#3"),
        ("1", "many.g6#4"),
    ]
    assert len(list(graphiso.read_all(tmp_path / "one.g6"))) == 2
    done = cli("classes", file("m.smi", "CCO a\nOCC b\nCOC c\n"), "--unique", tmp_path / "one.smi", "--json")
    assert (done.json["count"], (tmp_path / "one.smi").read_text()) == (2, "CCO a\nCOC c\n")


def test_classify_files(file, tmp_path):
    many = file("many.g6", "Dhc\nnot a graph\nD?{\nDhc\n")
    ring = file("ring.csv", "from,to\n1,2\n2,3\n3,4\n4,5\n5,1\n")
    file("notes.md", "hello")
    heard = []
    result = graphiso.classify_files(tmp_path, workers=1, on_error=heard.append)
    assert result.classes == [[f"{many}#1", f"{many}#4", str(ring)], [f"{many}#3"]]
    assert (result.labels.tolist(), result.sizes.tolist(), result.skipped) == ([0, 1, 0, 0], [3, 1], 1)
    assert list(result.errors) == heard
    assert "many.g6, line 2" in heard[0]
    assert result.readings[str(ring)].ends == ("from", "to")
    assert graphiso.classify_files([f"{many}#4", ring]).classes == [[f"{many}#4", str(ring)]]
    result.save(tmp_path / "groups.json")
    assert json.loads((tmp_path / "groups.json").read_text()) == result.to_dict()


def test_no_good_record_gives_no_class(cli, file):
    done = cli("classes", file("cut.graphml", "<graphml><graph>"))
    assert (done.status, done.out.splitlines()[0]) == (2, "0 classes among 0 records")


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("unique", "many.g6", "will not overwrite"),
        ("output", "groups.txt", ".csv or .json"),
        ("unique", "one.smi", "saved as"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_written(file, tmp_path, option, name, message):
    many = file("many.g6", "Dhc\nDhc\n")
    with pytest.raises(InputError, match=message):
        graphiso.classify_files(tmp_path, **{option: tmp_path / name})
    assert (list(tmp_path.iterdir()), many.read_text()) == ([many], "Dhc\nDhc\n")
