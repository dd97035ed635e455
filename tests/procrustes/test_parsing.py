"""Constraints from text."""

import numpy as np
import pytest

from graphiso import InputError
from graphiso import procrustes as pp

X = np.array([[1.0, -2.0], [0.5, 3.0]])


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Orthogonal", pp.Orthogonal()),
        ("nonnegative", pp.Nonnegative()),
        ("rank <= 1", pp.Rank(1)),
        ("trace>=20", pp.GramTrace(">=", 20)),
        ("diagonal=2", pp.GramDiagonal("==", 2)),
        ("gram<=G.csv", pp.Gram("<=", np.eye(2))),
        ("row-sums=1", pp.Sums(rows=1)),
        ("column-sums==1", pp.Sums(columns=1)),
    ],
)
def test_a_text_gives_its_set(text, meant):
    (parsed,) = pp.parse_constraints([text, "none"], {"G.csv": np.eye(2)}.get)
    assert type(parsed) is type(meant)
    assert parsed.violation(X) == meant.violation(X) > 0


@pytest.mark.parametrize("text", ["", "round", "rank>=1", "rank<=one", "trace", "row-sums<=1", "none=1", 3])
def test_a_misspelt_text_lists_the_choices(text):
    with pytest.raises(InputError, match="choose from orthogonal"):
        pp.parse_constraints([text])


@pytest.mark.parametrize(("text", "cause"), [("trace<=-1", "zero or more"), ("gram<=G.csv", "function to load")])
def test_other_errors_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        pp.parse_constraints(text)
