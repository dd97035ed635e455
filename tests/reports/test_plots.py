import random
from xml.etree import ElementTree

import networkx as nx
import pytest

import graphiso
from graphiso import chemistry
from graphiso.formats.graph6 import encode
from graphiso.suites import generators as make

HOSTILE = ["[red]x[/]", "<b>&", "$a$", "=1+1", "Ωмега"]


def test_pictures_show_ids_as_text(tmp_path):
    a = nx.cycle_graph(HOSTILE)
    b = nx.path_graph(random.Random(0).sample(HOSTILE, 5))
    for result in (graphiso.check(a, a), graphiso.check(a, b), graphiso.match(a, b), graphiso.automorphisms(a)):
        graphiso.plot(result, tmp_path / "p.svg")
        assert set(HOSTILE) <= {element.text for element in ElementTree.parse(tmp_path / "p.svg").iter()}
    html = graphiso.check(a, a)._repr_html_()
    assert set(HOSTILE) <= {"".join(cell.itertext()) for cell in ElementTree.fromstring(html).iter("td")}


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_plot_options(cli, datasets, file, tmp_path, kind, start):
    pair = datasets / "petersen_a.graphml", datasets / "petersen_b.graphml"
    large = file("large.s6", encode(make.random_tree(500, 0), "sparse6"))
    commands = [
        ("check", *pair, "--plot"),
        ("check", *pair, "--plot-convergence"),
        ("check", large, large, "--plot"),
        ("check", "--smiles", "C[C@H](N)O", "C[C@@H](N)O", "--plot"),
        ("match", "--smiles", "CCO", "CCCN", "--plot"),
        ("symmetry", large, "--plot"),
        ("symmetry", "--smiles", "Cc1ccccc1", "--plot"),
    ]
    for i, command in enumerate(commands):
        assert cli(*command, tmp_path / f"{i}.{kind}").status in (0, 1)
        assert (tmp_path / f"{i}.{kind}").read_bytes().startswith(start)
    assert cli("check", *pair, "--plot", tmp_path / "p.gif").status == 2


def test_a_molecule_with_named_atoms_is_drawn():
    propane = nx.path_graph("xyz")
    nx.set_node_attributes(propane, "C", "element")
    group = chemistry.automorphisms(propane)
    assert group.orbits == [["x", "z"], ["y"]]
    assert graphiso.plot(group).get_suptitle() == "2 automorphisms, 2 orbits"
    assert graphiso.plot(chemistry.match(propane, "CCO")).get_suptitle().startswith("distance")
