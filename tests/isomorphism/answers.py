"""One assertion for all that a verdict promises."""

from oracles import is_isomorphism

import graphiso
from graphiso import check, verify


def assert_answer(a, b, expected, method="auto", **attrs):
    result = check(a, b, method, **attrs)
    assert bool(result) == expected == graphiso.is_isomorphic(a, b, **attrs)
    if expected:
        assert is_isomorphism(graphiso.as_graph(a), graphiso.as_graph(b), result.mapping, **attrs)
    outcome = verify(result.certificate, a, b)
    assert outcome, outcome.reason
    assert outcome.verdict == result.verdict
    return result
