"""Users store hashes, so the schemes graphiso1 and graphiso-mol1 never change. See docs/search.md."""

import pytest
from release.hashes import GRAPH_FAMILIES, MOLECULE_FAMILIES, summary
from release.surface import recorded

RECORDED = recorded("hashes")


def assert_as_released(family, hashes):
    current, released = summary(hashes), RECORDED[family]
    ends = zip(current["ends"].split(), released["ends"].split(), strict=True)
    changed = [number for number, (ours, theirs) in enumerate(ends) if ours != theirs]
    assert not changed, f"{len(changed)} of {len(hashes)} have changed, first number {changed[0]}"
    assert current["digest"] == released["digest"]


@pytest.mark.parametrize("family", GRAPH_FAMILIES)
def test_graph_hashes_are_the_released_ones(family):
    assert_as_released(family, GRAPH_FAMILIES[family]())


@pytest.mark.parametrize("family", MOLECULE_FAMILIES)
def test_molecule_keys_are_the_released_ones(family):
    pytest.importorskip("rdkit")
    assert_as_released(family, MOLECULE_FAMILIES[family]())
