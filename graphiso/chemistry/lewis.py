"""Bond orders, charges and missing hydrogens for atoms whose bonds and places are known.

Each atom takes one of a few states, and each bond some pi bonds, so that the two agree at every atom. A small integer
program finds the cheapest way. Charges and unpaired electrons cost; short bonds and flat carbons pay for pi bonds.
Where all hydrogens are given, the valences alone decide, and the geometry only breaks ties.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from graphiso.chemistry.contacts import radius
from graphiso.chemistry.coordinate_files import Site
from graphiso.errors import InputError

# Costs are in ångströms of bond length: a charge on N or O needs more evidence than any one short bond gives.
_PNICTOGEN = ((0, 3, 0.0), (0, 5, 0.0), (1, 4, 0.2), (-1, 2, 0.4), (-1, 6, 0.2))
_CHALCOGEN = ((0, 2, 0.0), (0, 4, 0.0), (0, 6, 0.0), (-1, 1, 0.19), (1, 3, 0.3))
_HALOGEN = ((0, 1, 0.0), (-1, 0, 0.1), (1, 2, 0.3), (0, 3, 0.0), (0, 5, 0.0), (0, 7, 0.0))
_TETREL = ((0, 4, 0.0), (-1, 3, 0.62), (1, 3, 0.6))
_VALENCES = {  # charge, valence and cost, the usual one first
    1: ((0, 1, 0.0), (1, 0, 0.5)),
    5: ((0, 3, 0.0), (-1, 4, 0.2)),
    7: ((0, 3, 0.0), (1, 4, 0.2), (-1, 2, 0.3)),
    8: ((0, 2, 0.0), (-1, 1, 0.2), (1, 3, 0.33)),
    9: _HALOGEN[:2],
    **dict.fromkeys((6, 14, 32), _TETREL),
    **dict.fromkeys((15, 33, 51), _PNICTOGEN),
    **dict.fromkeys((16, 34, 52), _CHALCOGEN),
    **dict.fromkeys((17, 35, 53), _HALOGEN),
}
_UNPAIRED = 0.58  # for each electron: less than a carbon ion, more than any other
_NET_CHARGE = 0.05  # for each unit, where the file states none
_FORGOTTEN_HYDROGEN = 2.0  # on an atom whose hydrogens should be given: only if nothing else fits the listed orders
_FLAT_CARBON = 0.35  # if it gets no pi bond
_TWISTED = 0.2  # for a pi bond whose ends are not in one plane
_TIE_BREAK = 0.05  # the weight of lengths between atoms whose hydrogens are given
_SHORTENING = (0.10, 0.26)  # below the sum of the radii, from which a first and a second pi bond pay
_FLAT_ANGLES = 350  # degrees, summed round an atom with three bonds
_STRAIGHT = 155  # degrees
_FLAT_RING = 10  # degrees, the largest torsion
_FLAT_BOND = 35  # degrees of torsion
_SECONDS = 60  # for the integer program, which takes a fraction of one on a protein


class State(NamedTuple):
    charge: int
    pi_bonds: int
    hydrogens: int
    """Beyond those that are given as atoms."""
    unpaired: int
    cost: float


class Skeleton:
    """Bonded atoms without metals. `lacking` are those whose hydrogens the file leaves out."""

    def __init__(self, atoms: list[Site], graph: nx.Graph, lacking: set[int]) -> None:
        self.atoms = atoms
        self.graph = graph
        self.lacking = lacking
        self.positions = np.array([atom.position for atom in atoms])
        self.in_flat_ring = set(self._flat_rings()) if lacking else set()

    def _flat_rings(self) -> Iterator[int]:
        core = nx.k_core(self.graph.subgraph(v for v in self.graph if self.graph.degree[v] < 4).copy(), 2)
        core.remove_edges_from(list(nx.bridges(core)))
        for part in nx.connected_components(core):
            for ring in nx.chordless_cycles(core.subgraph(part).copy(), 6) if len(part) > 4 else ():
                quadruples = ([ring[i - k] for k in range(4)] for i in range(len(ring)))
                if len(ring) > 4 and all(self._torsion(*four) < _FLAT_RING for four in quadruples):
                    yield from (v for v in ring if self._has_short_bond(v))

    def _has_short_bond(self, v: int) -> bool:
        return any(self.shortening(v, w) > _SHORTENING[0] / 2 for w in self.graph[v] if self.atoms[w].element > 1)

    def _torsion(self, *four: int) -> float:
        a, b, c = np.diff(self.positions[list(four)], axis=0)
        return _angle(np.cross(a, b), np.cross(b, c))

    def angles(self, v: int) -> float:
        arms = self.positions[list(self.graph[v])] - self.positions[v]
        return sum(_angle(a, b) for a, b in combinations(arms, 2))

    def shortening(self, v: int, w: int) -> float:
        length = float(np.linalg.norm(self.positions[v] - self.positions[w]))
        return radius(self.atoms[v].element) + radius(self.atoms[w].element) - length

    def is_twisted(self, v: int, w: int) -> bool:
        for end in (v, w):
            degree = self.graph.degree[end]
            if self.atoms[end].element > 8 or degree == 1 or (degree == 2 and self.angles(end) > _STRAIGHT):
                return False
        torsions = [self._torsion(u, v, w, x) for u in self.graph[v] if u != w for x in self.graph[w] if x != v]
        return float(np.mean([min(torsion, 180 - torsion) for torsion in torsions])) > _FLAT_BOND

    def terminal_oxygens(self, v: int) -> int:
        return sum(self.atoms[w].element == 8 and self.graph.degree[w] == 1 for w in self.graph[v])

    def states(self, v: int, *, has_orders: bool) -> list[State]:
        atom = self.atoms[v]
        degree = self.graph.degree[v]
        valences = _VALENCES.get(atom.element, ())
        states = []
        for charge, valence, cost in valences:
            is_usual = (charge, valence) == valences[0][:2]
            is_expanded = not charge and not is_usual
            if atom.charge not in (None, charge):
                continue
            if is_expanded and degree < 3 and not self.terminal_oxygens(v) and not has_orders:
                continue
            for pi_bonds in range(min(valence - degree, 3 if atom.element > 9 else 2) + 1):
                rest = valence - degree - pi_bonds
                own = cost + (0 if has_orders else self._misfit(v, pi_bonds))
                takes_hydrogens = is_usual or atom.charge or (atom.element == 15 and pi_bonds and rest == 1)
                if not rest or (v in self.lacking and takes_hydrogens):
                    states.append(State(charge, pi_bonds, rest, 0, own + (0.1 if rest and is_expanded else 0)))
                elif is_usual:
                    states.append(State(charge, pi_bonds, 0, rest, own + rest * _UNPAIRED))
                elif atom.charge:
                    states.append(State(charge, pi_bonds, rest, 0, own + _FORGOTTEN_HYDROGEN))
        return states or [State(atom.charge or 0, 0, 0, 0, 0.0)]

    def _misfit(self, v: int, pi_bonds: int) -> float:
        """How badly the shape round an atom without its hydrogens suits so many pi bonds."""
        element = self.atoms[v].element
        degree = self.graph.degree[v]
        if v not in self.lacking or element not in (6, 7):
            return 0.0
        if degree == 2 and (pi_bonds == 2) != (self.angles(v) > _STRAIGHT):
            return 2 * _FLAT_CARBON
        is_flat = degree == 3 and self.angles(v) > _FLAT_ANGLES
        if element == 7:
            is_nitro = is_flat and self.terminal_oxygens(v) == 2
            return _FLAT_CARBON if is_nitro and not pi_bonds else 0.0
        if is_flat or v in self.in_flat_ring or self.atoms[v].is_aromatic:
            return 0.0 if pi_bonds else _FLAT_CARBON
        return _FLAT_CARBON if degree == 3 and pi_bonds else 0.0

    def pi_costs(self, v: int, w: int) -> list[float]:
        costs = [threshold - self.shortening(v, w) for threshold in _SHORTENING]
        if v not in self.lacking and w not in self.lacking:
            return [_TIE_BREAK * cost for cost in costs]
        return [cost + _TWISTED * self.is_twisted(v, w) for cost in costs]


def _angle(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.degrees(np.arccos(np.clip(a @ b / max(np.sqrt((a @ a) * (b @ b)), 1e-12), -1, 1))))


class _Program:
    """Equations in variables that are whole numbers from 0 to a bound."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.bounds: list[float] = []
        self.totals: dict[object, float] = {}
        self.terms: list[tuple[object, int, float]] = []

    def variable(self, cost: float, terms: dict[object, float], bound: float = 1) -> int:
        self.terms += [(equation, len(self.costs), factor) for equation, factor in terms.items()]
        self.costs.append(cost)
        self.bounds.append(bound)
        return len(self.costs) - 1

    def solve(self) -> list[int] | None:
        row_of = {equation: row for row, equation in enumerate(self.totals)}
        equations, columns, factors = zip(*self.terms, strict=True)
        rows = [row_of[equation] for equation in equations]
        matrix = coo_array((factors, (rows, columns)), shape=(len(row_of), len(self.costs)))
        totals = list(self.totals.values())
        found = milp(
            self.costs,
            constraints=LinearConstraint(matrix, totals, totals),
            integrality=1,
            bounds=Bounds(0, self.bounds),
            options={"mip_rel_gap": 0, "time_limit": _SECONDS},
        )
        return np.rint(found.x).astype(int).tolist() if found.success else None


def lewis_structure(
    skeleton: Skeleton, orders: dict[tuple[int, int], int], charge: int | None
) -> tuple[dict[int, State], dict[tuple[int, int], int]]:
    """Each atom's state and each bond's order. `orders` and the total `charge` are what the file settles."""
    graph = skeleton.graph
    bonds = [(min(bond), max(bond)) for bond in graph.edges]
    settled = {v for v in graph if graph[v] and all((min(v, w), max(v, w)) in orders for w in graph[v])}
    states = {v: skeleton.states(v, has_orders=v in settled) for v in graph}
    program = _Program()
    program.totals["charge"] = charge or 0
    for sign in (1, -1):
        program.variable(_NET_CHARGE, {"charge": sign}, np.inf if charge is None else 0)
    choices = {}
    for v, own in states.items():
        program.totals["one state", v] = 1
        program.totals["pi", v] = sum(orders.get((min(v, w), max(v, w)), 1) - 1 for w in graph[v])
        for state in own:
            terms: dict[object, float] = {("one state", v): 1, ("pi", v): state.pi_bonds, "charge": state.charge}
            choices[program.variable(state.cost, terms)] = v, state
    unsaturated = {v for v, own in states.items() if any(state.pi_bonds for state in own)}
    raises = {}
    for v, w in bonds:
        if (v, w) not in orders and v in unsaturated and w in unsaturated:
            for cost in skeleton.pi_costs(v, w):
                raises[program.variable(cost, {("pi", v): -1, ("pi", w): -1})] = v, w
    values = program.solve()
    if values is None:
        stated = "" if charge is None else f" with the total charge {charge}"
        raise InputError(f"no bond orders{stated} were found that fit its atoms' valences")
    found = {bond: orders.get(bond, 1) for bond in bonds}
    for variable, bond in raises.items():
        found[bond] += values[variable]
    return dict(choice for variable, choice in choices.items() if values[variable]), found
