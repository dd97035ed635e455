"""Pairs of point sets."""

import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from graphiso import InputError, suites
from graphiso.errors import TimedOutError
from graphiso.suites.registrations import wrong_fit

PAIRS = {pair.name.partition("/")[2]: pair for pair in suites.pairs("registrations")}
FIT = {"a": "a.csv", "b": "b.csv", "expected": "fits", "rmsd": 0.1}


def least_rmsd(A, C, reflection=False, scale=False):
    """For rows that correspond, by Kabsch's and Umeyama's formulas. A may be a stack."""
    A, C = A - A.mean(axis=-2, keepdims=True), C - C.mean(axis=0)
    U, values, Vh = np.linalg.svd(A.swapaxes(-1, -2) @ C)
    if not reflection:
        sign = np.sign(np.linalg.det(U @ Vh))
        U[..., -1] *= sign[..., None]
        values[..., -1] *= sign
    factor = values.sum() / (A**2).sum() if scale else 1
    return np.sqrt(((factor * A @ U @ Vh - C) ** 2).sum(axis=(-1, -2)) / len(C)).min()


@pytest.fixture
def manifest(file):
    file("a.csv", "id,x,y\n7,0,0\n8,4,0\n9,0,3\n")
    file("b.csv", "x,y\n1,5\n-2,1\n1,1\n")
    return lambda *pairs: file("manifest.json", json.dumps({"version": 1, "pairs": pairs}))


@pytest.mark.parametrize("name", [name for name in PAIRS if name != "dodecagon"])
def test_the_known_answers_agree_with_the_closed_form(name):
    pair = PAIRS[name]
    A, C = pair.points()
    if pair.permutation is None:
        rmsd = least_rmsd(A[list(permutations(range(len(A))))], C)
    else:
        rows = np.array(pair.permutation)
        rmsd = least_rmsd(A[rows[rows >= 0]], C[rows >= 0], pair.reflection, pair.scale)
    assert (rmsd <= pair.rmsd) == pair.fits


def test_a_wrong_expectation_fails_the_pair(manifest):
    path = manifest(
        FIT,
        FIT | {"permutation": [1, 2, 0]},
        FIT | {"permutation": [2, 1, 0]},
        FIT | {"expected": "no-fit"},
        FIT | {"permutation": [1, 2, 3]},
    )
    outcomes = list(suites.run(suites.pairs(path)))
    assert [outcome.result for outcome in outcomes] == ["right", "right", "wrong", "wrong", "error"]
    assert len(outcomes[0].readings) == 2


def test_the_judge_takes_nothing_on_trust():
    pair = PAIRS["moved-5-in-2d"]
    result = pair.register()
    assert wrong_fit(pair, result) is None
    assert "expected a fit within" in wrong_fit(pair, replace(result, translation=result.translation + 1))
    assert "not orthogonal" in wrong_fit(pair, replace(result, X=2 * result.X))
    assert "reflection" in wrong_fit(pair, replace(result, X=result.X[::-1]))
    assert "scaled" in wrong_fit(pair, replace(result, scale=2.0))
    assert "two partners" in wrong_fit(pair, replace(result, permutation=np.zeros(5, int)))
    with pytest.raises(TimedOutError, match="not proved"):
        wrong_fit(PAIRS["rulers"], replace(PAIRS["rulers"].register(), lower_bound=0.0))


def test_an_export_keeps_the_question(tmp_path):
    pairs = [PAIRS[name] for name in ("scaled", "mirrored", "outliers", "cube", "rulers")]
    for pair, again in zip(pairs, suites.pairs(suites.export(pairs, tmp_path)), strict=True):
        for field in ("expected", "rmsd", "permutation", "reflection", "scale"):
            assert getattr(again, field) == getattr(pair, field)
        assert all(map(np.array_equal, again.points(), pair.points()))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rmsd": 0}, 'it needs "rmsd"'),
        ({"rmsd": 10**400}, 'it needs "rmsd"'),
        ({"permutation": [0, 0, 1]}, '"permutation" must'),
        ({"permutation": [[0], 1, 2]}, '"permutation" must'),
        ({"permutation": []}, '"permutation" must'),
        ({"permutation": [0, 1, 2], "expected": "no-fit"}, '"permutation" does not apply'),
        ({"induced": True}, '"induced" does not apply'),
        ({"expected": "isomorphic"}, '"rmsd" does not apply'),
    ],
)
def test_misplaced_fields(manifest, fields, words):
    with pytest.raises(InputError, match=f"pair 1: {words}"):
        suites.pairs(manifest(FIT | fields))
