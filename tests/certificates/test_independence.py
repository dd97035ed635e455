"""Solvers and verifier share no arithmetic. This covers what import-linter cannot see: lazy fronts and Cython."""

import pytest
from imports import imported_by, names_in

COMMON_GROUND = {"errors", "_base", "graph", "formats"}
SOLVERS = {"procrustes", "search", "permutations", "isomorphism", "subgraphs", "matching", "chemistry"}
ENVELOPE = {f"graphiso.certificates.{name}" for name in ("Certificate", "issue", "sealed")}


def outside(packages, names):
    """The top front counts as outside, since it leads everywhere."""
    prefixes = tuple(f"graphiso.{package}." for package in packages)
    return {name for name in names if not f"{name}.".startswith(prefixes)}


def test_the_verifier_imports_no_solver():
    assert outside(COMMON_GROUND, imported_by("certificates")) == set()


@pytest.mark.parametrize("package", sorted(SOLVERS))
def test_a_solver_takes_only_the_envelope(package):
    assert outside(COMMON_GROUND | SOLVERS, imported_by(package)) <= ENVELOPE


@pytest.mark.parametrize(
    "source",
    [
        "from graphiso.certificates import issue, verify_graphs",
        "def late():\n    from graphiso.certificates import (\n        issue,\n        opened,\n    )",
        "from graphiso.certificates.weights cimport Weights",
        "from graphiso import certificates",
        "from graphiso import verify",
        "from ..certificates import weights",
        "import graphiso",
    ],
)
def test_each_way_round_the_rule_is_seen(source):
    assert outside(COMMON_GROUND | SOLVERS, names_in(source)) - ENVELOPE
