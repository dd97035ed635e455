"""What a table's rows and columns are taken to mean, and when it is refused."""

import random

import pytest

import graphiso
from graphiso import InputError, read
from graphiso.formats.tables import scanning


def edges(graph):
    """As "a-b c>d", where > is an arc."""
    marks = [">" if directed else "-" for directed in graph.directed]
    return " ".join(f"{v}{mark}{w}" for (v, w), mark in zip(graph.edges(), marks, strict=True))


READ = {
    "write.csv": ('"","V1","V2"\n"1",7,9\n"2",8,9\n"3",6,9\n', "7-9 8-9 6-9"),
    "write.csv after subsetting": ('"","p","q"\n"4","k","l"\n"9","k","m"\n', "k-l k-m"),
    "write.table": ('"from" "to"\n"1" "k l" "m\\"n"\n"2" "k l" "o"\n', 'k l-m"n k l-o'),
    "write.table with commas": ('"p","q"\n"1",5,6\n"2",5,7\n"3",5,8\n', "5-6 5-7 5-8"),
    "write.table, bare": ("V1 V2\n1 4 5\n2 4 6\n3 4 7\n", "4-5 4-6 4-7"),
    "R's exponents": ('"","V1","V2"\n"1",99999,1e+05\n"2",100000,7\n"3",7,8\n', "99999-100000 100000-7 7-8"),
    "pandas' floats": ("source,target\n1,2.0\n2,3.0\n9,\n", "1-2 2-3"),
    "index without a header": ("0,k,l\n1,l,m\n2,l,n\n", "k-l l-m l-n"),
    "a column of edge ids": ("id,person_a,person_b\n1,5,6\n2,5,7\n3,5,8\n", "5-6 5-7 5-8"),
    "an id that is an end": ("id,boss,weight\n1,3,4\n2,3,1\n3,9,2\n4,9,9\n", "1-3 2-3 3-9 4-9"),
    "a weighted path": ("0,1,7\n1,2,2\n2,3,9\n3,4,1\n", "0-1 1-2 2-3 3-4"),
    "a header without its last name": ("source,target\n1,2,5\n2,3,8\n3,4,1\n", "1-2 2-3 3-4"),
    "years": ("u,v,start,end\nk,l,1990,1991\nk,m,1991,1992\n", "k-l k-m"),
    "dates": ("wife,husband,from,to\nk,l,2001-02-03,2004-05-06\nl,m,2004-05-06,2009-01-01\n", "k-l l-m"),
    "start and end as ends": ("id,start,end\n1,5,6\n2,6,7\n3,5,9\n", "5-6 6-7 5-9"),
    "names before ids": ("from_name,to_name,source,target\nk,l,1,2\nl,m,2,3\n", "1-2 2-3"),
    "ends behind others": ("weight,gene_a,gene_b\n1,k,l\n2,k,m\n", "k-l k-m"),
    "coordinates behind the ends": ("p,q,x1,x2\nk,l,1,2\nl,m,2,3\n", "k-l l-m"),
    "triples": ("subject,predicate,object\nk,is,l\nk,is,m\n", "k-l k-m"),
    "triples without a header": ("k\tlikes\tl\nl\tlikes\tm\nm\tknows\tn\n", "k-l l-m m-n"),
    "a square of edges": ("u,v,key,km\n5,6,0,1.5\n6,7,0,2.5\n7,8,0,3.5\n8,9,0,4.5\n", "5-6 6-7 7-8 8-9"),
    "a weighted star": ("k,l,1\nk,m,2\nk,n,3\n", "k-l k-m k-n"),
    "hashtags": ("source,target\n#x,k\n#y,k\n#y,l\n", "#x-k #y-k #y-l"),
    "only hashtags": ("#x,#y\n#y,#z\n", "#x-#y #y-#z"),
    "a hashtag far below": ("k l\n" * 300 + "#x k\n", "k-l " * 300 + "#x-k"),
    "percentages": ("k l 1\n%5 k 2\n", "k-l %5-k"),
    "comments": ("#nodes 3\n# k l\n1 2 # first\n#2 9\n2 3\n3 4\n// end\n", "1-2 2-3 3-4"),
    "a header as a comment": ("#node1\tnode2\nk\tl\nl\tm\n", "k-l l-m"),
    "a mark inside a cell": ('source,target,about\nk,l,"one\n# two"\nl,m,x\n', "k-l l-m"),
    "joined files": ("source,target\nk,l\nsource,target\nl,m\n", "k-l l-m"),
    "nodes called as columns are": ("node1 node2\nnode2 node3\n", "node1-node2 node2-node3"),
    "Markdown": ("| from | to |\n|---|---|\n| k | l |\n| l | m |\n", "k-l l-m"),
    "bars in names": ("sp|P1 sp|P2\nsp|P2 sp|P3\n", "sp|P1-sp|P2 sp|P2-sp|P3"),
    "semicolons in names": ("source,target\nk;1,l;2\nl;2,m;3\n", "k;1-l;2 l;2-m;3"),
    "tuples": ("(0, 0) (0, 1) {}\n(0, 1) ('k l', (1, 2)) {}\n", "(0, 0)-(0, 1) (0, 1)-('k l', (1, 2))"),
    "Gephi": ("Source,Target,Type,Id\nk,l,Directed,0\nl,m,Undirected,1\n", "k>l l-m"),
    "Gephi in Spanish": ("Id;Origen;Destino;Tipo\n0;k;l;Dirigida\n1;l;m;No dirigida\n", "k>l l-m"),
    "Gephi in French": ("Source,Destination,Type\nk,l,Dirigé\nl,m,Non dirigé\n", "k>l l-m"),
    "Gephi in Chinese": ("源,目标,类型\nk,l,有向的\nl,m,无向的\n", "k>l l-m"),
    "another kind of type": ("source,target,type\nk,l,road\n", "k-l"),
    "neo4j-admin": (":START_ID,since:int,:END_ID,:TYPE\n1,2001,2,R\n", "1>2"),
    "Neo4j's id spaces": (":START_ID(P),:END_ID(M)\n1,1\n2,1\n", "P:1>M:1 P:2>M:1"),
    "KONECT": ("% asym positive\n1 2 1 10\n2 1 1 11\n2 3 4 12\n3 2 4 12\n", "1>2 2>1 2>3 3>2"),
    "KONECT, bipartite": ("% bip unweighted\n1 1\n2 1\n1 2\n", "L1-R1 L2-R1 L1-R2"),
    "a header behind a mark": ("#id,source,target\n101,1,2\n102,2,3\n103,2,4\n", "1-2 2-3 2-4"),
    "NumPy's header": ("# edge src dst\n7 1 2\n8 2 3\n9 2 4\n5 4 1\n", "1-2 2-3 2-4 4-1"),
    "times first": ("t,i,j\n20,1,2\n20,2,3\n40,2,4\n40,5,4\n60,5,6\n", "1-2 2-3 2-4 5-4 5-6"),
    "numbered triples": ("head_id,relation_id,tail_id\n5,1,6\n6,2,7\n", "5-6 6-7"),
    "titles of groups": (",,Looks,\nVertex 1,Vertex 2,Color,Width\nk,l,red,1\nl,m,red,2\n", "k-l l-m"),
    "each node's parent": ("1 0 3\n2 0 3\n3 1 2\n4 0 1\n5 3 3\n", "1-0 2-0 3-1 4-0 5-3"),
    "a header in two rows": ("Road,,Details\nsource,target,km\nk,l,1\n", "k-l"),
    "a fence": ("```csv\nsource,target\nk,l\n```\n", "k-l"),
    "an empty frame": ('"","p","q","w"\n', ""),
    "R's matrix": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "1-2 2-3"),
    "R's names for columns": ('"X1" "k.l"\n"1" 0 2\n"k l" 0 0\n', "1>k l"),
    "a logical matrix": (",k,l,m\nk,FALSE,TRUE,FALSE\nl,TRUE,FALSE,FALSE\nm,FALSE,FALSE,FALSE\n", "k-l"),
    "columns in another order": (",7,-1,2.5\n-1,1,0,0\n2.5,0,0,0\n7,0,0,3\n", "-1>7 7>2.5"),
    "a matrix of the nodes source and target": (
        ",source,target,k\nsource,0,0,1\ntarget,0,0,0\nk,0,1,0\n",
        "source>k k>target",
    ),
    "a matrix with row names only": ("k,0,1,0\nl,1,0,1\nm,0,1,0\n", "k-l l-m"),
}


@pytest.mark.parametrize("case", READ)
def test_read(file, case):
    content, wanted = READ[case]
    assert edges(read(file("t.txt", content))) == wanted


# The content, the option that the refusal names, and a reading that it then gives.
DOUBTFUL = {
    "index or weights": ("0,5,6\n1,5,7\n2,6,7\n3,7,8\n", "--source", {"source": 2, "target": 3}, "5-6 5-7 6-7 7-8"),
    "years or ends": (
        "p,q,start,end\nk,l,1990,1991\nk,m,1991,1992\n",
        "--source",
        {"source": "p", "target": "q"},
        "k-l k-m",
    ),
    "a third column of the same names": (
        "person,firm,boss,year\nk,x,l,1999\nl,y,m,2001\n",
        "--source",
        {"source": 1, "target": "boss"},
        "k-l l-m",
    ),
    "part of a frame": (
        "ego alter\n2 1 2\n4 2 3\n5 2 4\n7 4 5\n",
        "--source",
        {"source": 2, "target": 3},
        "1-2 2-3 2-4 4-5",
    ),
    "dates first": ("2020-01-02,k,l\n2020-01-03,m,n\n", "--source", {"source": 2, "target": 3}, "k-l m-n"),
    "a source that is cited": ("tf,target,source\nk,l,db\nl,m,db\n", "--source", {"source": 1, "target": 2}, "k-l l-m"),
    "a star of triples": ("k is l\nk is m\n", "--source", {"source": 1, "target": 3}, "k-l k-m"),
    "weights first": (
        "0.5,7,8\n1.5,8,9\n2.5,8,6\n3.5,6,5\n",
        "--source",
        {"source": 2, "target": 3},
        "7-8 8-9 8-6 6-5",
    ),
    "arrows": ("k -> l\nl -> m\n", "--source", {"source": 1, "target": 3, "directed": True}, "k>l l>m"),
    "an edge commented out": ("k,l\nl,m\n#m,k\n", "--comments", {"comments": True}, "k-l l-m"),
    "a hashtag beside its word": ("k,l\nl,m\n#m,k\n", "--no-comments", {"comments": False}, "k-l l-m #m-k"),
    "counts": ("4 3\n1 2\n2 3\n3 4\n", "--header", {"header": True}, "1-2 2-3 3-4"),
    "words for a header": ("user,item\nk,l\nm,n\n", "--header", {"header": True}, "k-l m-n"),
    "an adjacency list": ("k l m\nl m\nm\n", "--format adjlist", {"format": "adjlist"}, "k-l k-m l-m"),
    "METIS": ("3 3\n2 3\n1 3\n1 2\n", "--format metis", {"format": "metis"}, "1-2 1-3 2-3"),
    "a square of numbers": (
        "5,6,1,2\n6,7,3,4\n7,8,5,6\n8,9,7,8\n",
        "--format edgelist",
        {"format": "edgelist"},
        "5-6 6-7 7-8 8-9",
    ),
    "two separators": ("k;1,l\nm;2,n\n", "--separator", {"separator": ","}, "k;1-l m;2-n"),
    "some directions": ("Source,Target,Type\nk,l,Directed\nl,m,\n", "--directed", {"directed": True}, "k>l l>m"),
    "a table of nodes": ("Id,Label\n1,k\n2,l\n", "--nodes", {"format": "edgelist"}, "1-k 2-l"),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_doubt_names_the_option_that_settles_it(file, case):
    content, option, options, wanted = DOUBTFUL[case]
    path = file("t.txt", content)
    with pytest.raises(InputError, match=option):
        read(path)
    assert edges(read(path, **options)) == wanted


NO_EDGE_LISTS = {
    "prose": "These are the roads of the county.\nEach was measured twice, in spring.\nAsk us for more.\n",
    "even prose": "roses are often red\nviolets look rather blue\n",
    "YAML": "name: roads\nversion: 2\n",
    "TOML": '[project]\nname = "roads"\n',
    "Python": "import os\nimport sys\n",
    "LFS": "version https://git-lfs.example/spec\noid sha256:00\nsize 12\n",
    "N-Triples": "<k> <p> <l> .\n<l> <p> <m> .\n",
    "gSpan": "t # 0\nv 0 1\nv 1 1\ne 0 1 1\n",
    "Mermaid": "graph TD\nk-->l m\n",
    "DOT": "graph g {\nk -- l\n}\n",
    "points": "0.5,1.25\n2.5,3.75\n1.5,0.125\n",
    "incidences": "k,0,1,1,0,0\nl,1,0,0,1,0\nm,0,0,1,0,1\n",
    "people by events": ",E1,E2,E3\nk,1,1,0\nl,1,0,1\nm,0,1,1\nn,1,1,1\n",
    "pairs": "[1, 2]\n[2, 3]\n[3, 4]\n",
    "a log": "2024-01-01 12:00:01 start\n2024-01-01 12:00:02 stop\n",
    "names with spaces": "New York Boston {}\nBoston Rome {}\n",
    "a stray separator": "source,target\nk,l\nSmith, J,k\n",
}


@pytest.mark.parametrize("case", NO_EDGE_LISTS)
def test_what_is_no_edge_list_is_refused(file, case):
    with pytest.raises(InputError, match=r"t\.csv.*--\w+"):
        read(file("t.csv", NO_EDGE_LISTS[case]))


def test_columns_by_name_or_number(file):
    path = file("t.csv", "Who,km,Whom\nk,1,l\nl,2,m\n")
    for ends in (("Who", "Whom"), ("who", "whom"), (1, 3), ("1", "3")):
        graph = read(path, source=ends[0], target=ends[1])
        assert (edges(graph), graph.edge_attrs["km"], graph.reading.ends) == ("k-l l-m", (1, 2), ("Who", "Whom"))
    for options, message in (
        ({"source": "Who", "target": "x"}, 'no column "x"; there is: Who, km, Whom'),
        ({"source": 1, "target": 4}, 'no column "4"'),
        ({"source": 1, "target": "Who"}, "the same column"),
        ({"source": 1}, "go together"),
    ):
        with pytest.raises(InputError, match=message):
            read(path, **options)
    with pytest.raises(InputError, match="this is none"):
        read(file("g.dot", "graph { k -- l }"), source=1, target=2)


@pytest.mark.parametrize(
    ("name", "cells", "values"),
    [
        ("km", ["1", "2.5", "NA"], (1, 2.5, None)),
        ("zip", ["01", "1", "2"], ("01", "1", "2")),
        ("road", ["1", "A1", "2"], ("1", "A1", "2")),
        ("label", ["1.10", "1.1", "2"], ("1.10", "1.1", "2")),
        ("label", ["1", "2.5", "3"], (1, 2.5, 3)),
        ("country", ["NA", "DE", "FR"], ("NA", "DE", "FR")),
        ("factor", ['"1"', '"2"', '"3"'], ("1", "2", "3")),
    ],
)
def test_a_column_is_numbers_or_text(file, name, cells, values):
    rows = "".join(f"{i + 5},{i + 6},{cell}\n" for i, cell in enumerate(cells))
    assert read(file("t.csv", f"source,target,{name}\n{rows}")).edge_attrs[name] == values


def test_networkx_dicts_with_numpy_scalars(file):
    graph = read(file("t.txt", "k l {'w': np.float64(1.5), 'on': np.True_}\nl m {'w': inf, 'at': (1, [2])}\n"))
    assert dict(graph.edge_attrs) == {"w": (1.5, float("inf")), "on": (True, None), "at": (None, (1, [2]))}


def test_only_the_column_that_gave_the_direction_can_go(file):
    graph = read(file("t.csv", "From,To,Direction,Type\nk,l,directed,friend\n"))
    assert (edges(graph), graph.edge_attrs["Type"]) == ("k>l", ("friend",))


def test_neo4j_export(file):
    graph = read(
        file("t.csv", "_id,_labels,age,_start,_end,_type,age\n7,:P,30,,,,\n8,:Q,,,,,\n9,:P,4,,,,\n,,,8,7,R,2\n")
    )
    assert (edges(graph), graph.nodes) == ("8>7", ("7", "8", "9"))
    assert dict(graph.node_attrs) == {"_labels": (":P", ":Q", ":P"), "age": (30, None, 4)}
    assert dict(graph.edge_attrs) == {"_type": ("R",), "age": (2,)}


def test_konect_counts_nodes_without_edges(file):
    graph = read(file("out.x", "% bip unweighted\n% 2 3 1\n1 1\n3 1\n"))
    assert dict(zip(graph.nodes, graph.node_attrs["mode"], strict=True)) == {"L1": 1, "R1": 2, "L3": 1, "L2": 1}
    assert "cut off" in read(file("out.y", "% sym unweighted\n% 3 3 3\n1 2\n2 3\n")).notes[0]


def test_two_spellings_of_a_name_get_a_note(file):
    graph = read(file("t.csv", "source,target\nk,caf\u00e9\nk,cafe\u0301\n"))
    assert (graph.node_count, "composed and decomposed" in graph.notes[0]) == (3, True)
    pair = [file(f"{i}.csv", f"source,target,label\nk,l,{word}\n") for i, word in enumerate(("\u00e9", "e\u0301"))]
    assert "composed and decomposed" in graphiso.check(*pair, edge_attrs="label").notes[0]


@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_one_long_row_does_not_widen_the_others(file, header):
    rows = header + "".join(f"{i},{i + 1}\n" for i in range(5, 30_000))
    path = file("t.csv", rows + ",".join(map(str, range(30_000))) + "\n")
    for options in ({}, {"format": "edgelist"}, {"format": "matrix"}, {"source": 1, "target": 2}):
        with pytest.raises(InputError, match=r"line 2999\d: .*30,000|adjacency list"):
            read(path, **options)


def test_a_count_of_nodes_out_of_proportion_is_refused(file):
    with pytest.raises(InputError, match="--limit expansion"):
        read(file("g.net", "*Vertices 20000000\n"))
    assert read(file("g.net", "*Vertices 1000000\n")).node_count == 1_000_000


@pytest.mark.parametrize("seed", range(40))
def test_the_scanner_decides_as_the_careful_route_does(file, monkeypatch, seed):
    rng = random.Random(seed)
    separator, prefix = rng.choice(" ,\t"), rng.choice(["", "node"])
    rows = [[f"{prefix}{rng.randrange(4000)}" for _ in "uv"] for _ in range(3000)]
    third = rng.choice([None, "2", "07"])
    rows = [[*row, third] if third else row for row in rows]
    if third and rng.random() < 0.3:
        rows = [[str(i), *row[:2]] for i, row in enumerate(rows)]
    first = rng.choice([["p", "q"], ["from", "to"], ["node1", "node2"], ["4000", "3000"], ["0", "1"], rows[-1][:2]])
    rows.insert(0, [*first, rng.choice(["w", "5"])] if third else first)
    path = file("t.txt", "".join(separator.join(row) + "\n" for row in rows))

    def outcome():
        try:
            graph = read(path)
        except InputError as error:
            return str(error)
        return graph, graph.reading, graph.notes

    fast = outcome()
    monkeypatch.setattr(scanning, "from_plain_text", lambda *_: None)
    assert fast == outcome()
