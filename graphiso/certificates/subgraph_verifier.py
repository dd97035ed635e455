"""Judges a certificate that a pattern is, or is not, in a target."""

# The specification is docs/subgraphs.md.

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphiso._base import Monitor, counted
from graphiso.certificates.document import SUBGRAPH_VERSION, Rejection, field, indices
from graphiso.certificates.envelope import attributes_in, check_checksum, check_digests, version_of
from graphiso.certificates.question import Question
from graphiso.certificates.subgraph_tables import Coded, coded
from graphiso.certificates.verifier import Verification
from graphiso.graph import Attributes, Graph

MAX_PAIRS = 1 << 33  # of a pattern node and a target node; each takes a bit
MAX_PATH_NODES = 1 << 14  # common neighbours are kept in a square table of bytes


@dataclass(frozen=True)
class SubgraphVerification(Verification):
    """Of a valid certificate whose `verdict` is "found" or "absent".

    Attributes
    ----------
    induced : bool
        Whether it speaks of induced subgraphs.
    """

    induced: bool = False

    @property
    def statement(self) -> str:
        """What was proved, in words, with all that qualifies it."""
        if self.induced:
            claim = f"{'is' if self.verdict == 'found' else 'is not'} an induced subgraph of the target"
        elif self.verdict == "found":
            claim = "is a subgraph of the target, not necessarily induced"
        else:
            claim = "is not a subgraph of the target, induced or not"
        compared = [f"node {key}" for key in self.node_attrs] + [f"edge {key}" for key in self.edge_attrs]
        return f"the pattern {claim}, comparing {' and '.join(compared)}" if compared else f"the pattern {claim}"


def verify_subgraph(
    content: Mapping[str, Any],
    pattern: Graph,
    target: Graph,
    question: Question,
    monitor: Monitor,
    *,
    reference: bool = False,
) -> Verification:
    """With `reference`, the plain Python verifier checks the cases instead of the compiled one."""
    monitor.begin("verifying")
    try:
        attributes = _check_header(content)
        induced = field(content, "induced", bool)
        question.check_attributes(attributes)
        question.check_weight(None, None)
        _check_graphs(content, pattern, target, attributes)
        monitor.poll()
        reason = _check_proof(content, *coded(pattern, target, attributes), induced, monitor, reference)
        check_checksum(content)
    except Rejection as rejection:
        return Verification(False, str(rejection))
    return SubgraphVerification(True, reason, content["verdict"], *attributes, induced=induced)


def _check_header(content: Mapping[str, Any]) -> Attributes:
    if version_of(content) != SUBGRAPH_VERSION:
        raise Rejection(f"this release reads certificates of subgraphs in version {SUBGRAPH_VERSION} only")
    if "weight" in content:
        raise Rejection("a certificate of a subgraph has no weight")
    return attributes_in(content)


def _check_graphs(content: Mapping[str, Any], pattern: Graph, target: Graph, attributes: Attributes) -> None:
    if pattern.hyperedges or target.hyperedges:
        raise Rejection("a certificate of a subgraph cannot speak of hyperedges")
    check_digests(
        content, (pattern, target), attributes, roles=("pattern", "target"), advice_on_order="; the pattern comes first"
    )


def _check_proof(
    content: Mapping[str, Any], pattern: Coded, target: Coded, induced: bool, monitor: Monitor, reference: bool
) -> str:
    verdict = field(content, "verdict", str)
    if verdict == "found":
        _check_mapping(content.get("mapping"), pattern, target, induced)
        return "the mapping takes every node and edge of the pattern to its like"
    if verdict != "absent":
        raise Rejection('the verdict must be "found" or "absent"')
    if "count" in content:
        return _check_count(field(content, "count", str), pattern, target)
    cases, paths = field(content, "cases", list), field(content, "paths", bool)
    n, size = len(pattern.labels), len(target.labels)
    if n * size > MAX_PAIRS or (paths and max(n, size) > MAX_PATH_NODES):
        raise Rejection("the graphs are too large for a proof of this kind")
    if not set(map(type, cases)) <= {int} or (cases and not -4 <= min(cases) <= max(cases) < 2**31):
        raise Rejection("the cases must be a list of whole numbers from -4 up")
    automorphisms = _automorphisms(field(content, "automorphisms", list), pattern, monitor)
    if reference:
        from graphiso.certificates.absence import check_cases

        steps = check_cases(pattern, target, induced, paths, automorphisms, cases, monitor)
    else:
        from graphiso.certificates._absence import Checker

        checker = Checker(pattern.arrays(), target.arrays(), induced, paths, automorphisms, monitor)
        steps = checker.check(np.array(cases, np.intc))
    return "its one step holds" if steps == 1 else f"all {counted(steps, 'step')} hold"


def _check_mapping(mapping: Any, pattern: Coded, target: Coded, induced: bool) -> None:
    image = np.array(indices(mapping, len(target.labels), "the mapping"), np.int64)
    if len(image) != len(pattern.labels):
        raise Rejection("the mapping does not place exactly the pattern's nodes")
    if not np.array_equal(pattern.labels, target.labels[image]):
        raise Rejection("the mapping pairs nodes whose attributes differ")
    among = np.isin(target.tails, image) & np.isin(target.heads, image)
    wanted = _tally(image[pattern.tails], image[pattern.heads], pattern.codes)
    offered = _tally(target.tails[among], target.heads[among], target.codes[among])
    if not wanted <= offered:
        raise Rejection("the mapping leaves an edge of the pattern without its like in the target")
    if induced and wanted != offered:
        raise Rejection("the target has further edges among the matched nodes, so the subgraph is not induced")


def _tally(*columns: Any) -> Counter[tuple[int, ...]]:
    return Counter(zip(*(column.tolist() for column in columns), strict=True))


def _check_count(name: str, pattern: Coded, target: Coded) -> str:
    if name == "degrees" and _is_outnumbered(pattern, target):
        return "the target has too few nodes with the labels and degrees that the pattern needs"
    if name == "odd cycles" and _has_odd_cycle(pattern) and not _has_odd_cycle(target):
        return "the pattern has a cycle of odd length, and the target has none"
    raise Rejection("the count that it names does not rule the pattern out")


def _has_odd_cycle(graph: Coded) -> bool:
    """Take two copies of each node, and let every link change the copy. Only an odd cycle joins a node's copies."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    n, arcs = len(graph.labels), graph.arc_starts()
    if len(arcs) == 0:
        return False
    cover = coo_matrix((np.ones(len(arcs)), (graph.tails[arcs], graph.heads[arcs] + n)), shape=(2 * n, 2 * n))
    _, components = connected_components(cover, directed=False)
    return bool((components[:n] == components[n:]).any())


def _is_outnumbered(pattern: Coded, target: Coded) -> bool:
    """Whether a node has fewer candidates by label and degree than there are nodes that need one of them."""
    span = max(len(pattern.labels), len(target.labels)) + 1
    wanted, offered = (np.sort(side.labels * span + side.degrees()) for side in (pattern, target))
    next_label = (wanted // span + 1) * span
    rivals, candidates = (np.searchsorted(own, next_label) - np.searchsorted(own, wanted) for own in (wanted, offered))
    return bool((rivals > candidates).any())


def _automorphisms(listed: list[Any], pattern: Coded, monitor: Monitor) -> list[dict[int, int]]:
    """Each is a list of nodes and a list of their images. It leaves the other nodes where they are."""
    bundles = pattern.bundles() if listed else []
    checked = []
    for entry in listed:
        monitor.poll()
        if type(entry) is not list or len(entry) != 2:
            raise Rejection("an automorphism must be a list of nodes and a list of their images")
        nodes, images = (indices(part, len(bundles), "an automorphism") for part in entry)
        if set(nodes) != set(images):
            raise Rejection("an automorphism is not a permutation")
        moves = dict(zip(nodes, images, strict=True))
        for node, image in moves.items():
            moved = {moves.get(other, other): bundle for other, bundle in bundles[node].items()}
            if pattern.labels[node] != pattern.labels[image] or moved != bundles[image]:
                raise Rejection("a permutation that it lists is not an automorphism of the pattern")
        checked.append(moves)
    return checked
