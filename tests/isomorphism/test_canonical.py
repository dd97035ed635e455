"""Canonical forms and hashes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import LABELS, brute_force, similar_pairs

import graphiso
from graphiso import Graph, canonical_form, canonical_hash
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled


@given(similar_pairs(), st.sampled_from([{}, LABELS]))
@settings(max_examples=200)
def test_canonical_forms_agree_with_brute_force(pair, attrs):
    a, b = pair
    form = canonical_form(a, **attrs)
    assert brute_force(a, form, **attrs)
    assert form == canonical_form(relabelled(a, 1), **attrs)
    same = bool(brute_force(a, b, **attrs))
    assert (form == canonical_form(b, **attrs)) == same == (canonical_hash(a, **attrs) == canonical_hash(b, **attrs))


@pytest.mark.parametrize(("name", "count"), [("graph8c", 11117), ("sr351668", 3854)])
def test_hashes_count_the_classes(data, name, count):
    originals = list(graphiso.read_all(data / "srg" / f"{name}.g6"))
    hashes = list(map(canonical_hash, originals))
    assert len(set(hashes)) == count
    assert [canonical_hash(relabelled(graph, seed)) for seed, graph in enumerate(originals)] == hashes


@pytest.mark.parametrize(
    ("graph", "attrs", "digest"),
    [
        (Graph(0), {}, "2b3771f9012949fc158015ce4d7ef3b42ee4d93514107bba03396502bf76688d"),
        (make.generalised_petersen(5, 2), {}, "cd58409512431ac38bf82f449e5e5612c507339c78fba68e917c81a88deffd6c"),
        (make.generalised_petersen(50, 7), {}, "92f43546b8440004adcf3ce6ccd93956c3e7b197abd319234c95a37c88952390"),
        (
            make.cfi(make.generalised_petersen(12, 5), twisted=True),
            {},
            "f281abcca33774c6ac6573c97e0d5a71c4f09d4389d2cbf2cb46cefaab08a113",
        ),
        (
            make.switched_triangular([(0, 1), (2, 3), (4, 5), (6, 7)]),
            {},
            "927476bcb396347df7147bd54a42b9de516996511fe2b1d887a1024682771aa2",
        ),
        (
            make.union([make.rook(4), make.shrikhande(), make.rook(4)], joined=True),
            {},
            "8a4cbe5a609082a9ded81ac83bacf148c088b46affc9149cbfe1fb4676f4fd5d",
        ),
        (
            make.parity_graph([(i, (i + 1) % 30, (i * i + 7) % 31 + 30) for i in range(30)]),
            {},
            "10bb25939d575aaa08ef4adaab4a9e43edbcd4e7779652ed70382646c1edb893",
        ),
        (
            Graph(
                3,
                [0, 0, 1, 2],
                [1, 1, 2, 2],
                directed=[True, False, True, False],
                node_attrs={"colour": ["é", 0.5, None]},
                edge_attrs={"kind": [1, 2, 1, 1]},
                hyperedges=[graphiso.Hyperedge(((0, "in"), (2, "out")), {})],
            ),
            LABELS,
            "e03513fea575ecb15371157b0528e80a649e6fa8d60d18f584a908687977d601",
        ),
    ],
)
def test_stored_hashes_stay_valid(graph, attrs, digest):
    """Well-known graphs, in two orders each. tests/release pins the whole scheme."""
    assert canonical_hash(graph, **attrs) == canonical_hash(relabelled(graph, 1), **attrs) == f"graphiso1:{digest}"
