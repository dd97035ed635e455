from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.colors import same_color
from matplotlib.patches import Circle, FancyArrowPatch

import graphiso
from graphiso import Graph, chemistry
from graphiso.reports import molecules
from graphiso.reports.canvas import FAINT, MARK


def marked(axes):
    """How many nodes are coloured, and which edges are orange."""
    discs = [patch for patch in axes.patches if isinstance(patch, Circle) and patch.get_fill()]
    arrows = [patch for patch in axes.patches if isinstance(patch, FancyArrowPatch)]
    coloured = sum(not same_color(disc.get_facecolor(), FAINT) for disc in discs)
    return coloured, [i for i, arrow in enumerate(arrows) if same_color(arrow.get_edgecolor(), MARK)]


def test_only_the_matched_one_of_parallel_edges_is_marked():
    pattern = Graph(["$a$", "<b>"], [0], [1], edge_attrs={"kind": ["rail"]})
    target = Graph(3, [0, 0, 1], [1, 1, 2], edge_attrs={"kind": ["road", "rail", "road"]})
    figure = graphiso.plot(graphiso.find_subgraph(pattern, target, edge_attrs="kind"))
    assert list(map(marked, figure.axes)) == [(2, [0]), (2, [1])]


def test_a_large_target_is_drawn_round_the_match(tmp_path):
    target = nx.path_graph(3000)
    target.add_edge(2000, 2002)
    figure = graphiso.plot(graphiso.find_subgraph(nx.cycle_graph(["$a$", "<b>", "c"]), target), tmp_path / "p.svg")
    coloured, edges = marked(figure.axes[1])
    assert (coloured, len(edges)) == (3, 3)
    texts = {element.text for element in ElementTree.parse(tmp_path / "p.svg").iter()}
    assert {"$a$", "<b>", "1999", "2001", "2003"} <= texts
    assert "of 3,000 nodes" in figure.axes[1].get_title()


def test_what_is_absent_empty_or_too_large():
    large = nx.path_graph(200)
    for pattern, headline in ((nx.cycle_graph(3), "absent"), (nx.Graph(), "found"), (large, "found")):
        assert graphiso.plot(graphiso.find_subgraph(pattern, large)).get_suptitle().startswith(headline)


def test_a_common_subgraph():
    figure = graphiso.plot(graphiso.common_subgraph(nx.cycle_graph(3), nx.star_graph(3), maximise="edges"))
    assert figure.get_suptitle() == "2 edges in common"
    assert [(coloured, len(edges)) for coloured, edges in map(marked, figure.axes)] == [(3, 2), (3, 2)]


@pytest.fixture
def panels(monkeypatch):
    """The numbers of the coloured atoms, and how many bonds are marked, in each molecule that is drawn."""
    seen, draw = [], molecules.draw

    def recording(axes, mol, title, colours, *, marked_bonds, numbers):
        seen.append(([numbers[atom] for atom in colours], len(marked_bonds)))
        draw(axes, mol, title, colours, marked_bonds=marked_bonds, numbers=numbers)

    monkeypatch.setattr(molecules, "draw", recording)
    return seen


def test_a_substructure_keeps_its_numbers_in_a_large_molecule(panels):
    graphiso.plot(chemistry.find_substructure("[H][O;X2]~[$(C=O)]", "C" * 170 + "(=O)O", smarts=True))
    assert panels == [([1, 2], 1), ([171, 169], 1)]


def test_check_marks_what_two_molecules_share(cli, panels, tmp_path, monkeypatch):
    monkeypatch.setattr("graphiso.reports.chemical_matches._SHARING_SECONDS", None)
    assert cli("check", "--smiles", "NCCO", "OCCS", "--plot", tmp_path / "p.png").status == 1
    assert [(sorted(atoms), bonds) for atoms, bonds in panels] == [([1, 2, 3], 2), ([0, 1, 2], 2)]


def test_several_molecules_and_none_in_common(panels):
    assert graphiso.plot(chemistry.common_substructure("CCO", "OCCN", "OCCS")).get_suptitle() == "2 bonds in common"
    graphiso.plot(chemistry.compare("O", "N"))
    graphiso.plot(chemistry.find_substructure("", "N"))
    assert [bonds for _, bonds in panels] == [2, 2, 2, 0, 0, 0, 0]


@pytest.mark.parametrize("label", ["<sub>R", "<s<sub>ub>R", "<sup>"])
def test_tags_in_an_atoms_label_do_not_crash_the_drawing(label):
    figure = graphiso.plot(chemistry.find_substructure("C", f"C* |$;{label}$|"))
    assert len(figure.axes[1].images) == 1


def test_long_titles_stay_apart_and_on_the_page():
    morphine = "CN1CC[C@]23c4c5ccc(O)c4O[C@H]2[C@@H](O)C=C[C@H]3[C@H]1C5"
    figure = graphiso.plot(chemistry.find_substructure(morphine, morphine))
    figure.draw_without_rendering()
    left, right = (axes.title.get_window_extent() for axes in figure.axes)
    assert 0 < left.x0 < left.x1 < right.x0 < right.x1 < figure.bbox.x1
