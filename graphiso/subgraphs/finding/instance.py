"""One question: this pattern in this target, induced or not, under these attributes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from graphiso.graph import Attributes, Graph
from graphiso.subgraphs.finding._problem import Problem
from graphiso.subgraphs.finding._sides import Bundles
from graphiso.subgraphs.finding.targets import Indexed, indexed


@dataclass(eq=False, slots=True)
class Instance:
    """Making one indexes both graphs, and so refuses what cannot be searched."""

    pattern: Graph
    target: Graph
    attributes: Attributes
    induced: bool
    sides: tuple[Indexed, Indexed] = field(init=False)

    def __post_init__(self) -> None:
        self.sides = indexed(self.pattern, self.attributes), indexed(self.target, self.attributes)

    def problem(self) -> Problem:
        """A fresh one, with the pattern's labels in the target's numbers."""
        pattern, target = self.sides
        labels = [target.node_labels.get(token, -1) for token in pattern.node_labels]
        wanted, table = list(pattern.bundles), pattern.table
        if self.attributes.edge:
            unknown = len(target.edge_labels)
            codes = [3 * target.edge_labels.get(token, unknown) for token in pattern.edge_labels]
            wanted = [tuple(sorted(codes[code // 3] + code % 3 for code in bundle)) for bundle in wanted]
            table = Bundles(wanted)
        equal = [target.bundles.get(bundle, -1) for bundle in wanted]
        return Problem(pattern.side, target.side, table, target.table, labels, equal, self.induced)

    def obstacle(self, problem: Problem) -> str | None:
        """The name of a count that rules the pattern out without a search."""
        if problem.is_outnumbered():
            return "degrees"
        pattern, target = self.sides
        if pattern.side.has_odd_cycle() and not target.side.has_odd_cycle():
            return "odd cycles"  # a search would walk round every path of the cycle's length
        return None

    def hints(self) -> Iterator[str]:
        """Notes for an "absent" that may come from how the graphs are written."""
        pattern, target = self.pattern, self.target
        if pattern.node_count > target.node_count:
            yield "the pattern has more nodes than the target; the pattern comes first"
        if pattern.edge_count and target.edge_count:
            yield from self._hints_on_edges()
        if any(self.attributes):
            yield from self._hints_on_attributes()

    def _hints_on_edges(self) -> Iterator[str]:
        pattern, target = self.sides
        if pattern.directed_count and not target.directed_count:
            yield "the pattern has directed edges and the target has none; --undirected drops directions"
        elif target.directed_count == self.target.edge_count and pattern.directed_count < self.pattern.edge_count:
            yield "the pattern has undirected edges and the target has none; --undirected drops directions"
        elif not pattern.directed_count and _has_parallel_edges(pattern) and not _has_parallel_edges(target):
            yield "the pattern has parallel edges and the target has none; --undirected merges edges listed twice"

    def _hints_on_attributes(self) -> Iterator[str]:
        pattern, target = self.pattern, self.target
        columns = (pattern.node_attrs, target.node_attrs), (pattern.edge_attrs, target.edge_attrs)
        counts = pattern.node_count, pattern.edge_count
        for keys, (own, other), count in zip(self.attributes, columns, counts, strict=True):
            for key in keys:
                if count and (key not in own or key not in other):
                    name = "target" if key in own else "pattern"
                    yield f'the {name} has no attribute "{key}", and a missing value matches only a missing value'
                elif count and _is_text(own[key]) != _is_text(other[key]):
                    yield f'"{key}" is text in one graph only, and text never equals a number; see --parse-numbers'


def _has_parallel_edges(graph: Indexed) -> bool:
    return max(map(len, graph.bundles)) > 1


def _is_text(column: Iterable[object]) -> bool:
    """Judged by the first value, since the target may have millions."""
    return isinstance(next((value for value in column if value is not None), None), str)
