"""Tables of nodes, and the sheets of a workbook."""

import openpyxl
import pandas as pd
import polars as pl
import pytest

import graphiso
from graphiso import InputError, ReadOptions, read

EDGES = "source,target\n1,2\n2,3\n"


@pytest.mark.parametrize(
    "nodes",
    [
        "Id,team\n3,c\n1,a\n2,b\n4,d\n",
        ",name,team\n0,3,c\n1,1,a\n2,2,b\n3,4,d\n",
        '"id" "team"\n"1" 3 "c"\n"2" 1 "a"\n"3" 2 "b"\n"4" 4 "d"\n',
        "team;person:ID\nc;3\na;1\nb;2\nd;4\n",
    ],
    ids=["Gephi", "pandas", "R", "Neo4j"],
)
def test_a_node_table_adds_attributes_and_lone_nodes(file, nodes):
    graph = read(file("edges.csv", EDGES), nodes=file("nodes.csv", nodes))
    assert (graph.nodes, dict(graph.node_attrs)) == (("1", "2", "3", "4"), {"team": tuple("abcd")})
    assert graph.reading.node_table.endswith("nodes.csv")


def test_nodes_as_a_frame_keep_their_values():
    nodes = pd.DataFrame({"age": [30, 40, 50]}, index=[3, 1, 9])
    graph = read(pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, None]}), nodes=nodes)
    assert (graph.nodes, dict(graph.node_attrs)) == ((1, 2, 3, 9), {"age": (40, None, 30, 50)})
    assert any("without a row" in note for note in graph.notes)


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ("id,team\n1,a\n1,b\n", 'line 3: a second node has the id "1"'),
        ("id,team\n1,a\n,b\n", "line 3: this node has no id"),
        ("name,age\nk,1\nl,20\nm,30\n", "none of its columns names the nodes"),
        ("id,team\nk,a\nl,b\n", "none of its columns names the nodes"),
    ],
)
def test_bad_node_tables(file, nodes, message):
    with pytest.raises(InputError, match=f"nodes.csv.*{message}"):
        read(file("edges.csv", EDGES), nodes=file("nodes.csv", nodes))


def test_shared_options_go_with_the_input_that_they_fit(file):
    table = file("a.csv", "km,p,q\n1,k,l\n2,l,m\n")
    other = file("b.dot", "graph { k [team=y]; l [team=x]; m [team=x]; k -- l -- m }")
    options = ReadOptions(source="p", target="q", nodes=file("nodes.csv", "id,team\nk,x\nl,x\nm,y\n"))
    assert graphiso.check(table, other, node_attrs="team", reading=options).mapping == {"k": "m", "l": "l", "m": "k"}
    assert graphiso.check(table, file("c.csv", EDGES), reading=ReadOptions(source="p", target="q"))
    with pytest.raises(InputError, match='no column "r"'):
        graphiso.check(table, other, reading=ReadOptions(source="p", target="r"))


def book(tmp_path, **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    made.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_any_sheet_can_be_picked(tmp_path):
    path = book(tmp_path, old=[["from", "to"], [1, 2]], **{"new roads": [["from", "to"], [1, 2], [2, 3]]})
    assert (read(path).edge_count, "book.xlsx#new roads" in read(path).notes[0]) == (1, True)
    for name in ("new roads", "NEW ROADS", "2"):
        assert (read(f"{path}#{name}").edge_count, read(f"{path}#{name}").reading.sheet) == (2, "new roads")
    with pytest.raises(InputError, match='no sheet "x"; there is: "old", "new roads"'):
        read(f"{path}#x")


def test_sheets_of_nodes_and_edges_make_one_graph(tmp_path):
    nodes = [["Id", "team"], [1, "a"], [2, "b"], [3, "c"]]
    path = book(tmp_path, About=[["Made in spring"]], Nodes=nodes, Roads=[["Source", "Target"], [1, 2]])
    graph = read(path)
    assert (graph.reading.sheet, graph.nodes, graph.node_attrs["team"]) == ("Roads", ("1", "2", "3"), tuple("abc"))
    assert read(f"{path}#Roads", nodes=f"{path}#Nodes") == graph


@pytest.mark.parametrize(("name", "cells"), [("row", (0, 0, 1)), ("index", ("DAX", "CAC", "SMI"))])
def test_a_first_column_that_numbers_no_rows_is_an_attribute(file, name, cells):
    nodes = file("nodes.csv", f"{name},id\n" + "".join(f"{cell},{i}\n" for i, cell in enumerate(cells, 1)))
    assert read(file("edges.csv", EDGES), nodes=nodes).node_attrs == {name: cells}


def test_a_stray_separator_in_a_node_table_gets_a_note(file):
    nodes = file("nodes.csv", "id,name,age\n1,Al,3\n2,Smith, John,4\n3,Cy,5\n")
    assert "line 3 has 4 cells" in read(file("edges.csv", EDGES), nodes=nodes).notes[0]


def test_columns_of_one_name_are_read_from_frames_as_from_their_files(file):
    edges = pd.DataFrame([["a", "b", 1, 2], ["b", "c", 3, 4]], columns=["source", "target", "w", "w"])
    nodes = pd.DataFrame([[i, 2 * i, name] for i, name in enumerate("abcd")], columns=["k", "k", "id"])
    saved = read(file("edges.csv", edges.to_csv(index=False)), nodes=file("nodes.csv", nodes.to_csv()))
    graph = read(edges, nodes=nodes)
    assert (graph.nodes, graph.node_attrs, graph.edge_attrs) == (saved.nodes, saved.node_attrs, saved.edge_attrs)
    assert list(graph.edge_attrs.values()) == [(1, 3), (2, 4)]


def test_lists_in_a_frame_of_nodes_are_the_tuples_of_the_edges():
    edges = pl.DataFrame({"source": [[0, 0]], "target": [[0, 1]]})
    graph = read(edges, nodes=pl.DataFrame({"id": [[0, 1], [0, 0], [1, 1]], "k": [1, 2, 3]}))
    assert (graph.nodes, graph.node_attrs["k"]) == (((0, 0), (0, 1), (1, 1)), (2, 1, 3))
    with pytest.raises(InputError, match="no columns"):
        read(edges, nodes=pl.DataFrame())


@pytest.mark.parametrize(("weight", "notes"), [("=1+1", 1), (None, 0)])
def test_a_formula_without_a_result_gets_a_note(tmp_path, weight, notes):
    book = openpyxl.Workbook()
    for row in (["source", "target", "weight"], ["a", "b", weight], ["b", "c", 3]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert sum("never computed" in note for note in read(tmp_path / "book.xlsx").notes) == notes
