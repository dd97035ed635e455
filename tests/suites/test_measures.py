"""Pairs that also state their edit distance or common part."""

import json
from dataclasses import replace

import pytest

from graphiso import InputError, suites


def manifest_of(tmp_path, **fields):
    path = tmp_path / "manifest.json"
    path.write_text(json.dumps({"pairs": [{"a": "CCO", "b": "CCN", "smiles": True, "expected": "different"} | fields]}))
    return path


def test_a_wrong_figure_fails_the_pair():
    pair = suites.pairs("differences")[1]
    right, distance, common = suites.run([pair, replace(pair, distance=2), replace(pair, common=9)], "search")
    assert [outcome.result for outcome in (right, distance, common)] == ["right", "wrong", "wrong"]
    assert distance.detail == "expected an edit distance of 2, found 1"
    assert common.detail == "expected a common part of 9, found 8"


def test_the_figures_survive_an_export(tmp_path):
    pairs = suites.pairs("differences")[:4]
    again = suites.pairs(suites.export(pairs, tmp_path))
    assert [(pair.distance, pair.common) for pair in again] == [(0, 10), (1, 8), (2, 4), (2, 0)]


def test_molecules_count_edits_and_shared_bonds(tmp_path):
    (outcome,) = suites.run(suites.pairs(manifest_of(tmp_path, distance=1, common=1)))
    assert outcome.result == "right"


@pytest.mark.parametrize(
    "fields",
    [{"distance": -1}, {"common": True}, {"common": 1, "expected": "found"}, {"common": 1, "ignore": ["salts"]}],
)
def test_a_figure_that_means_nothing_is_refused(fields, tmp_path):
    with pytest.raises(InputError, match=r"pair 1: .*(distance|common)"):
        suites.pairs(manifest_of(tmp_path, **fields))
