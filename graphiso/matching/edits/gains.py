"""A question in the form of the exact kernel: what each pair of vertices, and of arcs, gains in whole numbers.

Gains count from the mapping that has only the seeds. Each thing has a multiset of *features*, and two things gain
the weights of the features that they share. An edge has one for being there and one for its label. Loops, and
edges to seeded nodes, are features of their vertex.

A hyperedge is a vertex with an edge to each end. It pays in advance what those edges can gain, so a pair of them
gains nothing unless every end is kept.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.matching.edits.question import Hub, Partners, Question
from graphiso.matching.edits.script import Keys, numbered, script_of
from graphiso.matching.edits.symmetry import generators_of, twins_of

_MAX_GAIN = 2**46  # of a mapping; the kernel allows four times as much
_EDGES_A_POLL = 4096

_Feature: TypeAlias = tuple[Any, ...]
"""Its first entry is its sort, which sets its weight."""
_Bag: TypeAlias = Counter[_Feature]


class Half(NamedTuple):
    """One graph. The fields are explained in _stars.pxd."""

    starts: Indices
    heads: Indices
    reverse: Indices
    kinds: Indices
    kind_between: Indices
    feature_starts: list[int]
    features: list[int]
    twins: Indices
    generators: Indices


class Instance:
    """Rows are the free vertices of the graph that has fewer. Each gets a column, which may be a spare one."""

    def __init__(self, question: Question, monitor: Monitor | None = None) -> None:
        monitor = monitor or Monitor()
        self.question = question
        sizes = vertex_counts(question)
        self.row_side = int(sizes[0] > sizes[1])
        spare = min(sizes) if _needs_spares(question) else 0
        rows = _Described(question, self.row_side, 0, monitor)
        columns = _Described(question, 1 - self.row_side, spare, monitor)
        self.base = script_of(question, question.seeded).cost
        """Less `unit` times a mapping's gain, this is at most its cost; and just that, unless `is_rounded`."""
        worths = _worths(question)
        if not spare:  # every mapping has as many pairs
            self.base -= worths["node"] * min(sizes)
            worths["node"] = Fraction(0)
        weights = self._scale(worths, rows, columns)

        self.own = _shared_gains(rows.vertices, columns.vertices, weights, monitor)
        self.kept = _shared_gains(rows.kinds, columns.kinds, weights, monitor)
        shapes = numbered(rows.shapes, columns.shapes)
        self.forbidden: NDArray[np.bool_] = shapes[0][:, None] != shapes[1]
        self.forbidden[:, max(sizes) :] = False
        theirs = {feature for bag in columns.kinds for feature in bag}
        shared = dict.fromkeys(f for bag in rows.kinds for f in bag if f in theirs and weights[f[0]])
        self.weights = np.array([weights[feature[0]] for feature in shared], np.int64)
        numbers = {feature: number for number, feature in enumerate(shared)}
        self.rows = rows.as_half(numbers, np.hstack([self.own, self.forbidden]))
        self.columns = columns.as_half(numbers, np.hstack([self.own.T, self.forbidden.T]))

    def _scale(self, worths: dict[str, Fraction], rows: _Described, columns: _Described) -> dict[str, int]:
        """Whole weights, as large as may be, so that a gain can be shared out finely. Any rounding is upwards."""
        uses = rows.uses() & columns.uses()
        total = sum((abs(worths[sort]) * count for sort, count in uses.items()), Fraction(0)) or Fraction(1)
        denominator = math.lcm(*(worths[sort].denominator for sort in uses))
        grain = Fraction(math.gcd(*(int(worths[sort] * denominator) for sort in uses)) or 1, denominator)
        self.is_rounded = 2 * total > _MAX_GAIN * grain
        if self.is_rounded:
            grain = 2 * total / _MAX_GAIN
        self.step = 2 * int(_MAX_GAIN * grain / total / 2)
        """All gains are multiples of this."""
        self.unit = grain / self.step
        return {sort: math.ceil(worth / grain) * self.step if sort in uses else 0 for sort, worth in worths.items()}

    def gain_at(self, cost: Fraction) -> int:
        """Every mapping that costs less gains more than this."""
        return max(-1, (self.base - cost) // (self.unit * self.step)) * self.step

    def partners(self, image: Sequence[int]) -> Partners:
        rows, columns = self.question.free[self.row_side], self.question.free[1 - self.row_side]
        partners = self.question.seeded.copy()
        for row, column in zip(rows, image, strict=False):  # hyperedges and spare columns come last
            if column < len(columns):
                pair = row, columns[column]
                partners[pair[self.row_side]] = pair[1 - self.row_side]
        return partners


def vertex_counts(question: Question) -> list[int]:
    return [len(free) + len(open_hubs(question, which)) for which, free in enumerate(question.free)]


def open_edges(question: Question, which: int) -> Keys:
    """Those with an end that is not seeded."""
    side, numbers = question.sides[which], question.seed_numbers(which)
    return np.flatnonzero((numbers[side.sources] == 0) | (numbers[side.targets] == 0))


def open_hubs(question: Question, which: int) -> list[Hub]:
    """Likewise."""
    numbers = question.seed_numbers(which)
    return [hub for hub in question.hubs[which] if not all(numbers[node] for node, _ in hub.ends)]


def _needs_spares(question: Question) -> bool:
    """Whether a row may be better off without a partner."""
    is_labelled = any(side.node_labels.any() for side in question.sides)
    return any(question.hubs) or (is_labelled and question.prices.relabel_node > question.prices.replace_node)


def _worths(question: Question) -> dict[str, Fraction]:
    prices = question.prices
    edges = sum(graph.edge_count + len(graph.hyperedges) for graph in question.graphs)
    # A relabelling that costs more than this never pays. A huge cost would only drown the others in rounding.
    relabel = min(prices.relabel_node, 2 * (prices.replace_node + edges * prices.replace_edge) or prices.relabel_node)
    if not any(side.node_labels.any() for side in question.sides):
        relabel = Fraction(0)
    change = prices.change_edge if question.attributes.edge else Fraction(0)
    return {
        "node": prices.replace_node - relabel,
        "node label": relabel,
        "edge": prices.replace_edge - change,
        "edge label": change,
        "end": prices.replace_edge,
        "advance": -prices.replace_edge,
    }


class _Described:
    """The features of one graph's free vertices, and of the bundles of edges between them."""

    def __init__(self, question: Question, which: int, spare: int, monitor: Monitor) -> None:
        side, free = question.sides[which], question.free[which]
        places = -question.seed_numbers(which)  # so a seeded node has the same negative number in both graphs
        places[free] = np.arange(len(free))
        self.vertices = [Counter([("node",), ("node label", label)]) for label in side.node_labels[free].tolist()]
        self.shapes: list[Any] = [None] * len(free)
        self._bundles: defaultdict[tuple[int, int], list[_Feature]] = defaultdict(list)
        edges = open_edges(question, which)
        columns = (
            places[side.sources[edges]],
            places[side.targets[edges]],
            side.directed[edges],
            side.edge_labels[edges],
        )
        for number, (v, w, directed, label) in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            if number % _EDGES_A_POLL == 0:
                monitor.poll()
            self._add(v, w, [("edge", +directed), ("edge label", +directed, label)])
            if v != w:
                self._add(w, v, [("edge", -directed), ("edge label", -directed, label)])
        for hub in open_hubs(question, which):
            vertex, ends = len(self.vertices), hub.roles()
            self.shapes.append(hub.shape())
            self.vertices.append(Counter({("edge",): 1, ("edge label", hub.label): 1, ("advance",): len(ends)}))
            for node, roles in ends.items():
                self._add(vertex, int(places[node]), [("end", roles)])
                self._add(int(places[node]), vertex, [("end", roles)])
        self.vertices += [Counter() for _ in range(spare)]
        self.shapes += [None] * spare

        numbers: dict[tuple[_Feature, ...], int] = {(): 0}
        self.kind_between = np.zeros((len(self.vertices),) * 2, np.int32)
        for ends_at, bundle in self._bundles.items():
            self.kind_between[ends_at] = numbers.setdefault(tuple(sorted(bundle)), len(numbers))
        self.kinds = list(map(Counter, numbers))

    def _add(self, v: int, w: int, features: list[_Feature]) -> None:
        if v < 0:
            return
        if w < 0 or w == v:
            self.vertices[v].update((*feature, "loop" if w == v else "seed", min(w, 0)) for feature in features)
        else:
            self._bundles[v, w] += features

    def uses(self) -> Counter[str]:
        """How often each sort of feature occurs."""
        bags: list[Iterable[_Feature]] = [*(bag.elements() for bag in self.vertices), *self._bundles.values()]
        return Counter(feature[0] for bag in bags for feature in bag)

    def as_half(self, numbers: dict[_Feature, int], profiles: Keys) -> Half:
        """Vertices with different `profiles` are not alike."""
        size = len(self.vertices)
        tails, heads = (ends.astype(np.int32) for ends in np.nonzero(self.kind_between))
        listed = [[numbers[feature] for feature in bag.elements() if feature in numbers] for bag in self.kinds]
        colours, _ = numbered([profile.tobytes() for profile in profiles], ())
        twins = twins_of(self.kind_between, colours)
        return Half(
            starts=np.searchsorted(tails, np.arange(size + 1)).astype(np.int32),
            heads=heads,
            reverse=np.searchsorted(tails * size + heads, heads * size + tails).astype(np.int32),
            kinds=self.kind_between[tails, heads],
            kind_between=self.kind_between,
            feature_starts=np.cumsum([0, *map(len, listed)]).tolist(),
            features=[number for own in listed for number in own],
            twins=twins,
            generators=generators_of(self.kind_between, colours, twins),
        )


def _shared_gains(ours: list[_Bag], theirs: list[_Bag], weights: dict[str, int], monitor: Monitor) -> Keys:
    holders: defaultdict[_Feature, list[tuple[int, int]]] = defaultdict(list)
    for j, bag in enumerate(theirs):
        for feature, count in bag.items():
            if weights[feature[0]]:
                holders[feature].append((j, count))
    tables = {feature: np.array(held).T for feature, held in holders.items()}
    gains = np.zeros((len(ours), len(theirs)), np.int64)
    for row, bag in zip(gains, ours, strict=True):
        monitor.poll()
        for feature, count in bag.items():
            if feature in tables:
                places, counts = tables[feature]
                row[places] += weights[feature[0]] * np.minimum(counts, count)
    return gains
