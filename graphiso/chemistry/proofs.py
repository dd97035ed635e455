"""The graphs that a certificate about two molecules can speak of."""

from __future__ import annotations

from typing import Any

from graphiso._base import Monitor
from graphiso.chemistry import mol1
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.pairs import pair_of
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.standardising import Rules
from graphiso.graph import Graph


def graphs_of(first: Molecule, second: Molecule, rules: Rules, monitor: Monitor) -> tuple[Graph, Graph]:
    """Isomorphic exactly if the molecules are identical."""
    a, b = pair_of(first, second, rules, monitor).compared
    return Encoder(a).graph(first.name), Encoder(b).graph(second.name)


def mol1_graphs_of(first: Molecule, second: Molecule, rules: Rules, monitor: Monitor) -> tuple[Graph, Graph]:
    """As the scheme graphiso-mol1 encodes them, which for some molecules is wrong."""
    a, b = (mol1.structure_of(molecule, rules.ignore, monitor) for molecule in (first, second))
    return Encoder(a).graph(first.name), Encoder(b).graph(second.name)


def stated_rules(rules: Rules) -> dict[str, Any]:
    """For a certificate's field "molecules"."""
    stated: dict[str, Any] = {"ignore": sorted(rules.ignore)}
    if rules.salts:
        stated["salts"] = list(rules.salts)
    if rules.chiral_flag:
        stated["chiral_flag"] = True
    return stated
