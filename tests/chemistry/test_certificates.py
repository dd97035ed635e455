"""A certificate made with the scheme graphiso-mol1 verifies exactly if its statement is true."""

import pytest

import graphiso
from graphiso import chemistry
from graphiso._base import Monitor
from graphiso.certificates import sealed


def old_certificate(a, b, ignore):
    graphs = chemistry.mol1_graphs_of(chemistry.read(a), chemistry.read(b), chemistry.rules_of(ignore), Monitor())
    proof = graphiso.check(*graphs, "search", "atom", "link").certificate
    return sealed({**proof, "molecules": {"ignore": ignore}})


@pytest.mark.parametrize(
    ("a", "b", "ignore", "verdict", "is_true"),
    [
        ("C[S+]([O-])CC", "CC[S+](C)[O-]", [], "isomorphic", True),
        ("C[S+]([O-])CC", "CCO", [], "not-isomorphic", True),
        ("CC=[C@]=CCl", "CC=[C@@]=CCl", [], "not-isomorphic", True),
        ("CC=[C@]=CCl", "CC=[C@]=CCl", [], "isomorphic", True),
        ("NCCF.CS(=O)(=O)O", "CS(=O)(=O)O.FCCN", ["salts"], "isomorphic", True),
        ("C[S+]([O-])CC", "CS(=O)CC", [], "not-isomorphic", False),
        ("CC=[C@]=CCl", "[CH3]C=[C@]=CCl", [], "not-isomorphic", False),
        ("NCCF.CS(=O)(=O)O", "NCCCl.CS(=O)(=O)O", ["salts"], "isomorphic", False),
        ("OCCO |Sg:n:1,2,3:n:ht|", "OCCO", [], "isomorphic", False),
        ("InChI=1S/C2H5NO/c1-2(3)4/h1H3,(H2,3,4)", "CC(N)=O", [], "not-isomorphic", False),
    ],
)
def test_old_certificates(a, b, ignore, verdict, is_true):
    certificate = old_certificate(a, b, ignore)
    assert certificate["verdict"] == verdict
    outcome = graphiso.verify(certificate, a, b)
    assert outcome.valid == is_true
    assert outcome.verdict == verdict if is_true else "fault of the scheme" in outcome.reason
    assert not graphiso.verify({**certificate, "checksum": "0" * 64}, a, b)
