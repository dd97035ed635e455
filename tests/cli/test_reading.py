"""Every report says how its inputs were read, and users' text stays text."""

import csv
import json
import warnings

import pytest

import graphiso

NOTE = "repeating the ends of an earlier edge"


@pytest.fixture
def table(file):
    return file("roads.csv", "# surveyed twice\n,u,v,km\n0,k,l,2\n1,k,l,3\n2,l,m,4\n")


def test_info(cli, table):
    out = cli("info", table).out
    for words in ("3 nodes, 3 edges", '"u" and "v"', "undirected", "1 comment line", "k -- l  (km = 2)", NOTE):
        assert words in out
    report = cli("info", table, "--json", "--directed").json
    assert report["first_edges"][2] == {"source": "l", "target": "m", "directed": True, "attributes": {"km": 4}}
    assert report["reading"] == {
        "format": "table",
        "chosen_by": "extension",
        "dialect": "edge list",
        "sheet": None,
        "header": True,
        "ends": ["u", "v"],
        "direction": "directed",
        "direction_reason": "by --directed",
        "left_out": {"comment line": 1, "column of row names": 1},
        "node_table": None,
    }


def test_every_command_reports_the_reading_and_the_notes(cli, table, file, tmp_path):
    proof = tmp_path / "proof.json"
    pairs = [{"a": "roads.csv", "b": "roads.csv", "expected": "isomorphic"}]
    for command in (
        ["check", table, table, "--certificate", proof],
        ["verify", proof, table, table],
        ["symmetry", table],
        ["match", table, table],
        ["classes", table],
        ["suite", file("manifest.json", json.dumps({"pairs": pairs}))],
    ):
        out = cli(*command).out
        assert (NOTE in out, '"u" and "v"' in out, "1 comment line" in out) == (True, True, True), command
        text = json.dumps(cli(*command, "--json").json)
        assert (NOTE in text, '"ends": ["u", "v"]' in text) == (True, True), command


@pytest.mark.parametrize("command", ["procrustes", "recover"])
def test_commands_on_matrices_report_them_too(cli, file, command):
    path = file("A.csv", "Measured in spring\nx,y\n1,2\n3,5\n")
    assert "taken as a title" in cli(command, path, path).out
    report = cli(command, path, path, "--json").json
    assert (report["reading"][0]["header"], "taken as a title" in report["notes"][0]) == (True, True)


def test_python_warns_only_where_no_result_holds_the_notes(table):
    for call in (
        lambda: graphiso.is_isomorphic(table, table),
        lambda: graphiso.isomorphisms(table, table),
        lambda: graphiso.canonical_hash(table),
        lambda: graphiso.canonical_form(table),
        lambda: graphiso.classes([table]),
    ):
        with pytest.warns(graphiso.ReadingWarning, match=NOTE) as caught:
            call()
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        graph, result = graphiso.read(table), graphiso.check(table, table)
        checked = graphiso.verify(result.certificate, table, table)
        for holder in (graph, result, checked, graphiso.match(table, table), graphiso.automorphisms(table)):
            assert NOTE in holder.notes[0]
        assert graphiso.is_isomorphic(graph, graph)


def test_columns_and_nodes_for_each_input(cli, file):
    a, b = file("a.csv", "km,p,q\n1,k,l\n2,l,m\n"), file("b.csv", "r,km,s\n7,1,8\n8,2,9\n")
    nodes = [file("a_nodes.csv", "id,team\nk,x\nl,x\nm,y\n"), file("b_nodes.csv", "id,team\n7,y\n8,x\n9,x\n")]
    ends = "--source", "p", "--target", "q", "--source", "r", "--target", "s"
    done = cli("check", a, b, *ends, "--nodes", nodes[0], "--nodes", nodes[1], "--node-attr", "team", "--json")
    assert done.json["mapping"] == {"k": "9", "l": "8", "m": "7"}
    assert cli("check", a, b, *ends, "--nodes", nodes[0], "--nodes", nodes[1], "--certificate", nodes[1]).status == 2
    assert cli("info", a, *ends).status == 2


def test_control_characters_stay_inert(cli, file, tmp_path):
    names = ["\x1b[2Jk", "l\x00\x07", "\u202em\r=1", "\x9bn"]
    links = [{"source": names[i], "target": names[i + 1]} for i in range(3)]
    path = file("g.json", json.dumps({"nodes": [{"id": name} for name in names], "links": links}))
    saved = tmp_path / "mapping.csv"
    assert cli("match", path, path, "--output", saved).status == 0
    with saved.open(newline="", encoding="utf-8") as stream:
        cells = [cell for row in csv.reader(stream) for cell in row]
    assert "\\x1b[2Jk" in cells
    assert all(text.isprintable() for text in (*cells, graphiso.check(path, path)._repr_html_()))
    assert all(line.isprintable() for line in cli("info", path).out.split("\n"))
    assert cli("match", path, path, "--seeds", saved).status == 0


def test_a_doubtful_molecule_is_reported_wherever_it_gets_a_key(cli, file):
    path = file("cage.smi", "C1C[C@H]2CC[C@H]1C(F)C2 cage\n")
    assert "impossible cage" in cli("classes", path).out
    assert "impossible cage" in cli("symmetry", path, "--json").json["notes"][0]
