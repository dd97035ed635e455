"""Pairs with known answers: built in, or listed in a manifest.

To test a function of your own on them:

    @pytest.mark.parametrize("pair", suites.pairs("cfi"), ids=str)
    def test_mine(pair):
        assert mine(*pair.graphs()) == pair.isomorphic
"""

from graphiso.suites.catalogue import names, pairs
from graphiso.suites.judging import Outcome
from graphiso.suites.junit import write_junit
from graphiso.suites.manifest import export
from graphiso.suites.pair import Pair
from graphiso.suites.running import run

__all__ = ["Outcome", "Pair", "export", "names", "pairs", "run", "write_junit"]
