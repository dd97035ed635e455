"""Proofs that use the rules of version 2 on small graphs, and ways to damage them. The fuzzer uses them too."""

import json
import random
from itertools import product

from graphiso import Graph
from graphiso.certificates import issue
from graphiso.graph import NO_ATTRIBUTES
from graphiso.search import encode
from graphiso.search._clock import Clock
from graphiso.search._prover import refute
from graphiso.suites import generators as make

JUNK = [None, True, -1, 2**31, 2**63, 10**30, 1.0, "a", "b", "balls", "cliques", "parity", "pieces", [], [0], [[0]], {}]


def forged(a, b, steps, automorphisms=(), attributes=NO_ATTRIBUTES):
    """With true digests and checksum, so that only the proof itself can fail."""
    return issue("not-isomorphic", a, b, attributes, steps=steps, automorphisms=list(automorphisms))


def eager_proof(a, b, attributes=NO_ATTRIBUTES):
    """With invariants and parity wherever they apply, although cases would do."""
    steps, automorphisms = refute(encode(a, attributes).graph, encode(b, attributes).graph, Clock(), eager=True)
    return forged(a, b, steps, automorphisms, attributes)


def rules_of(certificate):
    return {step["rule"] for step in certificate["steps"]}


def gadgets(equations, sums, modulus):
    """A node for each value of each variable, and one for each solution of each equation. Colours name the two."""
    variables = 1 + max(map(max, equations))
    colours = [f"variable {v}" for v in range(variables) for _ in range(modulus)]
    edges = []
    for number, (equation, total) in enumerate(zip(equations, sums, strict=True)):
        for values in product(range(modulus), repeat=len(equation)):
            if sum(values) % modulus == total:
                edges += [(len(colours), modulus * v + value) for v, value in zip(equation, values, strict=True)]
                colours.append(f"equation {number}")
    return Graph(len(colours), *zip(*edges, strict=True), node_attrs={"colour": colours})


def multipedes(variables, modulus, seed):
    """For a random system with more equations than variables: with sums of 0, and with random ones."""
    rng = random.Random(seed)
    equations = [rng.sample(range(variables), 3) for _ in range(variables * 3 // 2)]
    sums = [rng.randrange(modulus) for _ in equations]
    return gadgets(equations, [0] * len(equations), modulus), gadgets(equations, sums, modulus)


def pairs_by_rule():
    """Pairs that differ, each under a rule that its eager proof has."""
    base = make.hypercube(3)
    return {
        "balls": (make.random_regular(40, 3, 0), make.random_regular(40, 3, 1)),
        "cliques": (make.rook(4), make.shrikhande()),
        "parity": (make.cfi(make.generalised_petersen(5, 1)), make.cfi(make.generalised_petersen(5, 1), twisted=True)),
        "cases": (make.cfi(base), make.cfi(base, twisted=True)),
        "pieces": tuple(make.union([make.rook(4), part], joined=True) for part in (make.rook(4), make.shrikhande())),
    }


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutated(certificate, rng):
    """A copy with one change to its proof, which mostly leaves it well formed. The checksum is left as it was."""
    copy = json.loads(json.dumps(certificate))
    found = [*places(copy["steps"]), *places(copy["automorphisms"])]
    if not found:
        return copy
    node, key = rng.choice(found)
    change = rng.randrange(6)
    if change == 0:
        del node[key]
    elif change == 1:
        node[key] = rng.choice(JUNK)
    elif change == 2 and isinstance(node, list):
        node.insert(key, node[rng.randrange(len(node))])
    elif type(node[key]) is int:
        node[key] = rng.choice([node[key] + 1, node[key] - 1, rng.randrange(40)])
    else:
        other, other_key = rng.choice(found)
        node[key] = json.loads(json.dumps(other[other_key]))
    return copy
