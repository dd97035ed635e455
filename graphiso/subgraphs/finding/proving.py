"""Certificates: a mapping as it is, and for an absent pattern the record of a second search."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphiso._base import Monitor
from graphiso.errors import InputError
from graphiso.graph import Node
from graphiso.subgraphs.finding.instance import Instance
from graphiso.subgraphs.finding.racing import Race

if TYPE_CHECKING:
    from graphiso.certificates import Certificate

MAX_PAIRS = 1 << 33  # of a pattern node and a target node; the verifier keeps a bit for each


class ProofTooLargeError(InputError):
    """A proof that a pattern is absent would pass its size limit. The verdict stands.

    Examples
    --------
    >>> import graphiso
    >>> import networkx as nx
    >>> from graphiso.subgraphs import ProofTooLargeError
    >>> result = graphiso.find_subgraph(nx.cycle_graph(7), nx.petersen_graph())
    >>> try:
    ...     result.prove(max_size=100)
    ... except ProofTooLargeError as error:
    ...     print(error)
    the pattern is absent, but the proof would hold more than the limit of 100 numbers
    """


def prove_found(instance: Instance, mapping: dict[Node, Node]) -> Certificate:
    images = set(mapping.values())
    index = {node: i for i, node in enumerate(instance.target.nodes) if node in images}
    return _issue(instance, "found", mapping=[index[mapping[node]] for node in instance.pattern.nodes])


def prove_absent(instance: Instance, monitor: Monitor, seed: int, max_size: int) -> Certificate:
    problem = instance.problem()
    if obstacle := instance.obstacle(problem):
        return _issue(instance, "absent", count=obstacle)
    if instance.pattern.node_count * instance.target.node_count > MAX_PAIRS:
        raise ProofTooLargeError(
            f"the pattern is absent, but a proof needs the product of the two node counts to be at most {MAX_PAIRS:,}"
        )
    proof = problem.keep_proof()

    def check_size(pending: int) -> None:
        if proof.size + pending > max_size:
            raise ProofTooLargeError(
                f"the pattern is absent, but the proof would hold more than the limit of {max_size:,} numbers"
            )

    race = Race(instance, problem, monitor, deciding=True, seed=seed, proving=True)
    engine = race.run(1, watch=check_size)
    assert engine is None or engine.count == 0, "the second search found what the first did not"
    check_size(0)
    automorphisms = [[list(moves), list(moves.values())] for moves in race.generators]
    return _issue(instance, "absent", paths=race.rival is not None, automorphisms=automorphisms, cases=proof.tolist())


def _issue(instance: Instance, verdict: str, **proof: Any) -> Certificate:
    from graphiso.certificates import issue  # a search that is asked for no proof need not load it

    return issue(verdict, instance.pattern, instance.target, instance.attributes, induced=instance.induced, **proof)
