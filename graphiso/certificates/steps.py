"""How the steps of a proof are read, and in which order. Both verifiers follow this, each with its own rules.

Each step claims: no isomorphism keeps the current colouring. A rule checks what it can, and yields the colourings
for which the following steps must claim the same.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from graphiso._base import Monitor
from graphiso.certificates.document import RULE_VERSIONS, Rejection, field

# These limits belong to the format. They keep the cost of a step linear in the graphs and in the step itself.
MAX_REACH = 1000  # arcs that "balls" may follow from one vertex
MAX_CLIQUE_DEGREE = 256  # "cliques" passes over vertices with more neighbours
MAX_PARITY_COLOUR = 64  # vertices of one graph in a colour that "parity" names
MAX_MODULUS = 1000

_Colouring = TypeVar("_Colouring")


class Parity(NamedTuple):
    """Multiples of equations. The last number of each term is its factor, and the others are vertices."""

    modulus: int
    rows: list[list[int]]
    columns: list[list[int]]
    arcs: list[list[int]]


def check_outline(steps: list[Any], automorphisms: list[Any], version: int, *, is_weighted: bool) -> None:
    """Whether these rules may occur in this certificate, and together."""
    rules = set()
    for number, step in enumerate(steps, 1):
        rule = step.get("rule") if isinstance(step, dict) else None
        if type(rule) is not str or rule not in RULE_VERSIONS:
            raise Rejection(f"step {number}: its rule is unknown")
        if RULE_VERSIONS[rule] > version:
            raise Rejection(f'step {number}: version {version} has no rule "{rule}"')
        rules.add(rule)
    if not rules & {"weights", "partners"} and not any("distant" in step for step in steps):
        return
    # Only "partners" checks symmetry on the weights themselves. The other rules see no more than their bands.
    by_bands = "pieces" in rules or any(step.get("automorphisms") for step in steps if step["rule"] == "cases")
    if not is_weighted or by_bands or (automorphisms and "partners" not in rules):
        raise Rejection(
            'a proof about weights needs a weight, and may use neither automorphisms nor pieces, except in "partners"'
        )


def follow(
    steps: list[Any], first: _Colouring, apply: Callable[[Any, _Colouring], Iterator[_Colouring]], monitor: Monitor
) -> None:
    """Give each open case the next step, until neither is left."""
    obligations = [iter([first])]  # a stack, since proofs can be very deep
    number = 0
    try:
        while obligations:
            current = next(obligations[-1], None)
            if current is None:
                obligations.pop()
            elif number == len(steps):
                raise Rejection("the proof ends with a case still open")
            else:
                number += 1
                monitor.poll(f"step {number:,} of {len(steps):,}")
                obligations.append(apply(steps[number - 1], current))
    except Rejection as rejection:
        raise Rejection(f"step {number}: {rejection}") from None
    if number < len(steps):
        raise Rejection(f"step {number + 1} belongs to no case")


def side_of(record: Any) -> int:
    if field(record, "graph", str) not in ("a", "b"):
        raise Rejection('"graph" must be "a" or "b"')
    return int(record["graph"] == "b")


def reach_of(step: Any) -> int:
    return _number(step, "reach", 1, MAX_REACH)


def pairs_of(step: Any) -> list[list[Any]]:
    """The cases of "partners", each as two numbers that are yet to be read as vertices."""
    pairs = field(step, "cases", list)
    if not all(type(pair) is list and len(pair) == 2 for pair in pairs):
        raise Rejection('each of "cases" must be a pair of vertices')
    return pairs


def parity_of(step: Any) -> Parity:
    modulus = _number(step, "modulus", 2, MAX_MODULUS)
    return Parity(
        modulus, _terms(step, "rows", 2, modulus), _terms(step, "columns", 2, modulus), _terms(step, "arcs", 4, modulus)
    )


def _number(step: Any, key: str, least: int, most: int) -> int:
    number = field(step, key, int)
    if not least <= number <= most:
        raise Rejection(f'"{key}" must be from {least} to {most}')
    return number


def _terms(step: Any, key: str, length: int, modulus: int) -> list[list[int]]:
    terms = field(step, key, list)
    for term in terms:
        if type(term) is not list or len(term) != length or type(term[-1]) is not int or not 0 < term[-1] < modulus:
            raise Rejection(f'each of "{key}" must be {length} numbers, the last from 1 to {modulus - 1}')
    return terms
