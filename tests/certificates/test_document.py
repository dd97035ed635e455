"""Saving and opening a certificate, and what an edit does to it."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from proofs import places

from graphiso import Certificate, Graph, check, verify
from graphiso.certificates.document import sealed
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

TRIANGLES = make.union([make.cycle(3)] * 2)


PAIRS = [
    (make.shrikhande(), make.rook(4)),
    (make.cycle(6), TRIANGLES),
    (make.union([make.rook(4)] * 2, joined=True), make.union([make.rook(4), make.shrikhande()], joined=True)),
    (make.cfi(make.hypercube(3)), make.cfi(make.hypercube(3), twisted=True)),
    (make.rook(3), relabelled(make.rook(3), 0)),
    (make.cycle(3), make.cycle(4)),
]


@pytest.mark.parametrize(("a", "b"), PAIRS)
def test_round_trip_and_every_cut(a, b, tmp_path):
    path = tmp_path / "proof.json"
    check(a, b).certificate.save(path)
    text = path.read_text().strip()
    assert verify(path, a, b)
    assert verify(text, a, b)
    assert verify(Certificate.load(path), a, b)
    for end in range(0, len(text), 7):
        assert "cut off" in verify(text[:end], a, b).reason


JUNK = st.sampled_from(
    [None, True, -1, 0, 1, 2, 10**30, 1.0, "a", "b", "", "cases", "pieces", [], [0], [[0]], [[]], {}]
)


@given(st.sampled_from(PAIRS), st.randoms(use_true_random=False), JUNK)
@settings(max_examples=400)
def test_any_alteration_is_rejected(pair, rng, junk):
    original = check(*pair, "search").certificate
    altered = json.loads(json.dumps(original))
    node, key = rng.choice(list(places(altered)))
    if json.dumps(node[key]) == json.dumps(junk):
        del node[key]
    else:
        node[key] = junk
    outcome = verify(altered, *pair)
    assert not outcome
    assert outcome.reason
    assert verify(sealed(altered), *pair).verdict in (None, original["verdict"])


@pytest.mark.parametrize(
    "junk", [None, 3, [], b"\xff", "[" * 100_000, "{}", {"format": "graphiso-certificate", "version": 2}]
)
def test_things_that_are_no_certificate(junk):
    assert not verify(junk, Graph(1), Graph(1))


def test_verifying_leaves_the_certificate_as_it_was():
    proof = check(*PAIRS[2]).certificate
    before = copy.deepcopy(proof)
    assert verify(proof, *PAIRS[2])
    assert proof == before
