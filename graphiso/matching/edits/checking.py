"""The check that the edits turn A into B, which every answer passes before it is returned."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from graphiso.errors import SolverError
from graphiso.graph import Node
from graphiso.matching.edits.applying import applied, is_image
from graphiso.matching.edits.changes import Change, Changes
from graphiso.matching.edits.question import Question
from graphiso.matching.edits.script import Places, Script, Steps, edge_keys, numbered

_MAX_LISTED = 10_000  # edits that are made and applied one by one, which takes about 0.3 s
_MAX_REBUILT = 100_000  # edges of a graph that is rebuilt for that


def checked_edits(question: Question, script: Script) -> tuple[dict[Node, Node], Sequence[Change]]:
    """The mapping and the edits, in the user's ids."""
    first, second = question.graphs
    mapping = {v: second.nodes[w] for v, w in zip(first.nodes, script.partners.tolist(), strict=True) if w >= 0}
    edits: Sequence[Change] = Changes(question, script, mapping)
    if len(edits) <= _MAX_LISTED:
        edits = tuple(edits)
    if len(edits) <= _MAX_LISTED and first.edge_count <= _MAX_REBUILT:
        image = np.r_[script.partners[script.partners >= 0], script.nodes.inserted]
        is_right = is_image(applied(first, edits, mapping, question.attributes), second, image, question.attributes)
    else:
        is_right = gives_second(question, script)
    if not is_right:
        raise SolverError("the edits that were found do not turn A into B; this is a fault in graphiso")
    if not np.array_equal(script.partners[question.seeds[0]], question.seeds[1]):
        raise SolverError("the mapping that was found does not keep the seeds; this is a fault in graphiso")
    return mapping, edits


def gives_second(question: Question, script: Script) -> bool:
    """Apply the edits to arrays, in which each thing has a label and a key for its place in the second graph."""
    first, second = question.sides
    size = len(second.node_labels)
    nodes = np.arange(size, dtype=np.int32)
    edges = edge_keys(first, script.partners, size), edge_keys(second, nodes, size)
    ours, theirs = question.hubs
    moved = [tuple(sorted((script.partners.item(node), role) for node, role in hub.ends)) for hub in ours]
    hub_labels = [np.array([hub.label for hub in hubs], np.int64) for hubs in question.hubs]
    return (
        _agree(script.nodes, (script.partners, nodes), (first.node_labels, second.node_labels))
        and _agree(script.edges, edges, (first.edge_labels, second.edge_labels))
        and _agree(script.hyperedges, numbered(moved, [hub.ends for hub in theirs]), hub_labels)
    )


def _agree(steps: Steps, keys: Sequence[Places], labels: Sequence[Places]) -> bool:
    relabelled = labels[0].copy()
    relabelled[steps.relabelled[0]] = labels[1][steps.relabelled[1]]
    made_keys = np.r_[np.delete(keys[0], steps.deleted), keys[1][steps.inserted]]
    made_labels = np.r_[np.delete(relabelled, steps.deleted), labels[1][steps.inserted]]
    return np.array_equal(_sorted(made_keys, made_labels), _sorted(keys[1], labels[1]))


def _sorted(keys: Places, labels: Places) -> Places:
    if not labels.any():
        return np.sort(keys)
    order = np.lexsort((labels, keys))
    return np.stack([keys[order], labels[order]])
