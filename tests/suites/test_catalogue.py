from xml.etree import ElementTree

import pytest
from oracles import bliss_says

from graphiso import suites


def test_all_built_in_suites_pass(cli, tmp_path):
    done = cli("suite", "--json", "--junit", tmp_path / "out.xml")
    assert (done.status, done.json["methods"]["auto"]["right"]) == (0, len(done.json["outcomes"]))
    assert len(ElementTree.parse(tmp_path / "out.xml").findall(".//testcase")) == len(done.json["outcomes"]) > 60


@pytest.mark.parametrize("name", [name for name in suites.names() if name not in ("weighted", "molecules")])
def test_the_known_answers_agree_with_bliss(name):
    for pair in suites.pairs(name):
        a, b = pair.graphs()
        if a.edge_count < 1000:
            assert bliss_says(a, b, **pair.options) == pair.isomorphic, pair
