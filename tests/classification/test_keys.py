"""One class for one graph, by whatever route its key is made; and the time limit."""

import pickle

import networkx as nx
import pytest

import graphiso
from graphiso import TimedOutError
from graphiso.classification import records
from graphiso.suites import generators as make


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


@pytest.mark.parametrize("n", [5, 11, 12, 70])
def test_every_spelling_of_a_graph_is_in_one_class(tmp_path, n):
    path = nx.path_graph(n)
    lines = [graph6(path), f">>graph6<<{graph6(path)}", nx.to_sparse6_bytes(path).decode().strip(), graph6(path)]
    (tmp_path / "a.g6").write_text("\r\n".join(lines) + "\x1a", newline="")
    nx.write_graphml(path, tmp_path / "b.graphml")
    (tmp_path / "c.g6").write_text(graph6(nx.cycle_graph(n)))
    assert graphiso.classify_files(tmp_path).labels.tolist() == [0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize("block", [1, 7, 1000])
def test_blocks_keep_the_numbers_of_lines_and_records(tmp_path, monkeypatch, block):
    monkeypatch.setattr(records, "_GRAPH6_BLOCK", block)
    file = tmp_path / "a.g6"
    file.write_text(f">>graph6<<\nA_\n\n{graph6(nx.path_graph(20))}\nD~\nA?\nA_\n")
    found = graphiso.classify_files(file, workers=1)
    assert found.classes[0] == [f"{file}#1", f"{file}#5"]
    assert len(found.errors) == 1
    assert "line 5" in found.errors[0]


def test_classes_can_be_stopped_within_one_graph():
    def stop(step, detail):
        if "nodes" in detail:
            raise TimedOutError(step)

    with pytest.raises(TimedOutError, match="sorting"):
        graphiso.classes([make.rook(50)], progress=stop)
    with pytest.raises(TimedOutError):
        graphiso.classes([make.rook(3)], timeout=0)


def test_a_classification_can_be_pickled_and_shown(tmp_path):
    (tmp_path / "a.g6").write_text("A_\nA?\nA_\n")
    found = pickle.loads(pickle.dumps(graphiso.classify_files([tmp_path / "a.g6", f"{tmp_path / 'a.g6'}#2"])))
    assert [[name[-1] for name in names] for names in found.classes] == [["1", "3"], ["2", "2"]]
    assert "2 classes" in found._repr_html_()
