"""The search for a mapping with ||PA - BP||_1 <= gamma, where bands of weights have not settled it.

It branches like the exact search, and prunes where some vertices have too few partners within gamma. Floating
point only prunes with a margin; a mapping is accepted in exact arithmetic. The proof is written on the way.

A vertex is *open* if its cell has others. A *piece* is a component of the open vertices, and a *block* is all the
pieces with the same cells. Pieces meet only in the columns of vertices that are not open. So they are matched
one by one, and the search branches across them only if such a column then fails.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.isomorphism.distances import Distances
from graphiso.isomorphism.parts import Flags, Numbers, Part, grouped, ranked, renamed
from graphiso.isomorphism.weights import WeightMatrices
from graphiso.search import Encoding, compare, group_of

_Parts: TypeAlias = tuple[Part, Part]
_Colours: TypeAlias = tuple[Numbers, Numbers]
_Step: TypeAlias = dict[str, Any]
_Task: TypeAlias = Generator[tuple[_Parts, _Colours], Numbers | None, Numbers | None]
"""Yields the nodes that it needs solved, and is sent each one's mapping. Returns its own, or None after a proof."""

# Floating point prunes only beyond these margins, which are far above what rounding can add to a column's sum.
_GAMMA_MARGIN = 1e-9  # relative to gamma
_SUM_MARGIN = 1e-14  # relative to the largest sum of absolute entries in a column
_WORTH_A_GROUP = 16  # steps of proof at one vertex; below this, trying its other partners is quicker than symmetry


class TooManyVisitsError(Exception):
    """The search has used up its budget."""


@dataclass(frozen=True)
class _Node:
    """Two parts under a balanced, refined colouring."""

    parts: _Parts
    cells: _Colours
    distances: Distances

    @cached_property
    def is_open(self) -> tuple[Flags, Flags]:
        has_several = self.distances.sizes > 1
        return has_several[self.cells[0]], has_several[self.cells[1]]

    @cached_property
    def piece_of(self) -> _Colours:
        each = np.arange(len(self.cells[0]))
        return self.parts[0].components(self.is_open[0], each), self.parts[1].components(self.is_open[1], each)

    def restricted(self, ours: Numbers, theirs: Numbers) -> tuple[_Parts, _Colours]:
        """To whole pieces of one block. Each piece has all the block's cells, so their ranks agree."""
        a, b = self.parts
        parts = (a.restricted(ours, self._outside[0]), b.restricted(theirs, self._outside[1]))
        return parts, (ranked(self.cells[0][ours]), ranked(self.cells[1][theirs]))

    @cached_property
    def _outside(self) -> _Colours:
        of_cell = np.empty(len(self.distances.sizes), np.int64)
        of_cell[self.cells[0]] = -1 - self.parts[0].names
        return of_cell[self.cells[0]], of_cell[self.cells[1]]


class ToleranceSearch:
    """After `run` has found nothing, `steps` is the argument.

    Two shortcuts need version 2 of a certificate: skipping partners by symmetry, and counting pieces. Each leaves a
    step with the rule "partners". Without `shortcuts`, the search lists those cases one by one.
    """

    def __init__(
        self, a: Encoding, b: Encoding, weights: WeightMatrices, monitor: Monitor, *, shortcuts: bool = True
    ) -> None:
        self.shortcuts = shortcuts
        self.gamma = weights.gamma
        self.monitor = monitor
        self.steps: list[_Step] = []
        self.visits = 0
        A, B = weights.entries
        table = sorted({*A.values(), *B.values()})
        rank_of = {value: rank for rank, value in enumerate(table)}
        self.exact = np.array(table, object)
        # In this unit no sum overflows, and what underflows is far inside the margins.
        unit = 1 << max([weights.gamma, *map(abs, table)]).bit_length()
        self.rounded = np.array([value / unit for value in table])
        self.wholes = (Part.whole(a, A, rank_of), Part.whole(b, B, rank_of))
        self.colours: _Colours = (a.graph.arrays()[3], b.graph.arrays()[3])
        sums = [np.bincount(part.columns, np.abs(self.rounded[part.ranks])) for part in self.wholes]
        largest = max(own.max(initial=0) for own in sums)
        self.threshold = weights.gamma / unit * (1 + _GAMMA_MARGIN) + _SUM_MARGIN * largest

    @property
    def took_shortcut(self) -> bool:
        return any(step["rule"] == "partners" for step in self.steps)

    def proof(self) -> dict[str, Any]:
        """The steps, with their symmetries moved to one table."""
        places: dict[tuple[tuple[int, ...], ...], int] = {}
        steps = [dict(step) for step in self.steps]
        for step in steps:
            if "symmetries" in step:
                symmetries = (tuple(map(tuple, cycles)) for cycles in step.pop("symmetries"))
                step["automorphisms"] = [places.setdefault(cycles, len(places)) for cycles in symmetries]
        table = [{"graph": "b", "cycles": list(map(list, cycles))} for cycles in places]
        return {"steps": steps, "automorphisms": table}

    def run(self, max_visits: float = math.inf) -> Indices | None:
        """Raises `TooManyVisitsError` past `max_visits` nodes."""
        image: Numbers | None = self._exact_copy()
        if image is not None:
            return image
        stack = [self._visit(self.wholes, self.colours)]  # the tree can be deeper than Python's recursion
        while stack:
            try:
                stack.append(self._visit(*stack[-1].send(image)))
            except StopIteration as done:
                stack.pop()
                image = done.value
            else:
                image = None
                self.visits += 1
                if self.visits > max_visits:
                    raise TooManyVisitsError
                self.monitor.poll(f"{self.visits:,} nodes")
        return image

    def _exact_copy(self) -> Indices | None:
        """A mapping that keeps every weight, which the compiled search finds far sooner."""
        ours, theirs = map(self._exact_labels, self.wholes)
        if not np.array_equal(np.sort(ours), np.sort(theirs)):
            return None
        a = self.wholes[0].exactly(self.colours[0], ranked(ours))
        b = self.wholes[1].exactly(self.colours[1], ranked(theirs))
        return compare(a, b, self.monitor).find_isomorphism()

    def _exact_labels(self, part: Part) -> Numbers:
        return part.kinds * len(self.exact) + part.ranks

    def _visit(self, parts: _Parts, colours: _Colours) -> _Task:
        a, b = parts
        pair = compare(a.encoding.recoloured(colours[0]), b.encoding.recoloured(colours[1]), self.monitor)
        if not pair.is_balanced or (pair.is_discrete and pair.find_isomorphism() is None):
            self.steps.append({"rule": "refinement"})
            return None
        cells = pair.cells()
        node = _Node(parts, cells, Distances(parts, cells, self.rounded, self.threshold, self.monitor))
        if node.distances.crowded is not None:
            self._too_few_partners(a.names[node.distances.crowded])
            return None
        image = node.distances.guess
        faulty = self._faults(parts, image)
        if not faulty.any():
            return image
        (undecided,) = np.nonzero(node.is_open[0])
        if len(undecided) and np.ptp(node.piece_of[0][undecided]) == 0:
            return (yield from self._branch(node, undecided))
        start = len(self.steps)
        for ours, theirs in _faulty_blocks(node, faulty):
            if (yield from self._solve_block(node, ours, theirs, image, faulty)) is not None:
                continue
            if self.shortcuts or self.steps[start]["rule"] != "partners":
                return None
            crowded = np.flatnonzero(np.isin(a.names, self.steps[start]["vertices"]))
            del self.steps[start:]
            return (yield from self._branch(node, crowded))
        faulty = self._faults(parts, image)
        if not faulty.any():
            return image
        column = int(faulty.argmax())
        undecided = _rows_that_matter(node, column)
        if len(undecided):
            return (yield from self._branch(node, undecided))
        self._too_few_partners(a.names[[column]])  # it misses by less than the margin
        return None

    def _too_few_partners(self, names: Numbers) -> None:
        self.steps.append({"rule": "weights", "graph": "a", "vertices": names.tolist()})

    def _faults(self, parts: _Parts, image: Numbers) -> Flags:
        """Exactly the columns where the mapping loses an edge or exceeds gamma."""
        a, b = parts
        faulty = np.zeros(len(image), bool)
        if len(a.rows) == 0:
            return faulty
        width = 2 * len(self.wholes[0].names)  # rows run from minus half of this
        wanted, present = image[a.columns] * width + renamed(a.rows, image), b.columns * width + b.rows
        order = np.argsort(present)
        found = order[np.searchsorted(present, wanted, sorter=order).clip(max=len(order) - 1)]
        faulty[a.columns[(present[found] != wanted) | (b.kinds[found] != a.kinds)]] = True
        (changed,) = np.nonzero(a.ranks != b.ranks[found])
        errors = np.zeros(len(image), object)
        np.add.at(errors, a.columns[changed], abs(self.exact[a.ranks[changed]] - self.exact[b.ranks[found[changed]]]))
        return faulty | (errors > self.gamma)

    def _branch(self, node: _Node, among: Numbers) -> _Task:
        """On the vertex with the fewest partners within gamma."""
        vertex = int(among[node.distances.choices[among].argmin()])
        cell = node.distances.members(1, node.cells[0][vertex])
        close = node.distances.partners(vertex, cell)
        start = len(self.steps)
        tried: list[int] = []
        orbit_of = None
        symmetries: list[Any] = []
        for partner in close.tolist():
            if self.shortcuts and orbit_of is None and len(self.steps) - start >= _WORTH_A_GROUP:
                orbit_of, symmetries = self._symmetry(node)
            if orbit_of is not None and orbit_of[partner] in orbit_of[tried]:
                continue
            image = yield node.parts, _paired(node.cells, vertex, partner)
            if image is not None:
                del self.steps[start:]
                return image
            tried.append(partner)
        name, names = int(node.parts[0].names[vertex]), node.parts[1].names
        cases = names[tried].tolist()
        if len(tried) < len(close):
            step = _partners_step([name], [[name, case] for case in cases], symmetries)
        else:
            distant = names[np.setdiff1d(cell, close)].tolist()
            lists = {"automorphisms": [], "refined": [], "distant": distant, "cases": cases}
            step = {"rule": "cases", "graph": "a", "vertex": name, **lists}
        self.steps.insert(start, step)
        return None

    def _symmetry(self, node: _Node) -> tuple[Numbers, list[Any]]:
        """The orbits in B's part, and generators, of what keeps all weights and moves nothing outside the part."""
        whole, names = self.wholes[1], node.parts[1].names
        colours = -1 - whole.names
        colours[names] = node.cells[1]
        group = group_of(whole.exactly(colours, ranked(self._exact_labels(whole))), self.monitor)
        return np.array(group.orbit_names)[names], [group.cycles(g) for g in range(len(group.levels))]

    def _solve_block(self, node: _Node, ours: Numbers, theirs: Numbers, image: Numbers, faulty: Flags) -> _Task:
        """Mend `image` on one block."""
        pieces = (grouped(ours, node.piece_of[0]), grouped(theirs, node.piece_of[1]))
        if len(pieces[0]) > 1:
            return (yield from _Matching(node, pieces, image, self.steps).complete(faulty))
        found = yield node.restricted(ours, theirs)
        if found is None:
            return None
        image[ours] = theirs[found]
        return image


class _Matching:
    """Pairs off the pieces of a block by augmenting paths. Two pieces are compared only when a path needs it."""

    def __init__(
        self, node: _Node, pieces: tuple[dict[int, Numbers], dict[int, Numbers]], image: Numbers, steps: list[_Step]
    ) -> None:
        self.node = node
        self.ours, self.theirs = pieces
        self.image = image
        self.steps = steps
        cells = node.cells[0][next(iter(self.ours.values()))]
        self.cell = int(cells[node.distances.sizes[cells].argmin()])
        self.holder = np.full(len(image), -1)  # for each piece of B, the piece of A that has it
        self.refuted: dict[int, dict[int, list[_Step]]] = {}  # for an anchor and a vertex of B, the proof

    def complete(self, faulty: Flags) -> _Task:
        waiting = []
        for piece, vertices in self.ours.items():
            if faulty[vertices].any():
                waiting.append(piece)
            else:
                self.holder[self._held_by(piece)] = piece
        for piece in waiting:
            if (yield from self._augment(piece)) is None:
                return None
        return self.image

    def _held_by(self, piece: int) -> int:
        return int(self.node.piece_of[1][self.image[self.ours[piece][0]]])

    def _anchor(self, piece: int) -> int:
        """The vertex whose partners stand for those of the piece."""
        vertices = self.ours[piece]
        members = vertices[self.node.cells[0][vertices] == self.cell]
        return int(members[self.node.distances.choices[members].argmin()])

    def _augment(self, first: int) -> _Task:
        node = self.node
        unreached = node.distances.members(1, self.cell)
        suitors: dict[int, tuple[int, Numbers]] = {}  # for a piece of B: one of A that fits it, and the images
        anchors = []
        queue = deque([first])
        while queue and len(unreached):
            piece = queue.popleft()
            anchor = self._anchor(piece)
            anchors.append(anchor)
            close = node.distances.partners(anchor, unreached)
            free_first = np.argsort(self.holder[node.piece_of[1][close]] >= 0, kind="stable")
            for partner in close[free_first].tolist():
                rival = int(node.piece_of[1][partner])
                if rival in suitors or partner in self.refuted.get(anchor, ()):
                    continue
                images = yield from self._compare(piece, rival, anchor, partner)
                if images is None:
                    continue
                suitors[rival] = (piece, images)
                if self.holder[rival] < 0:
                    self._shift(first, rival, suitors)
                    return self.image
                queue.append(int(self.holder[rival]))
            unreached = unreached[~np.isin(node.piece_of[1][unreached], list(suitors))]
        self._write_proof(anchors + list(map(self._anchor, queue)), set(unreached.tolist()))
        return None

    def _compare(self, piece: int, rival: int, anchor: int, partner: int) -> _Task:
        ours, theirs = self.ours[piece], self.theirs[rival]
        start = len(self.steps)
        parts, colours = self.node.restricted(ours, theirs)
        found = yield parts, _paired(colours, int(ours.searchsorted(anchor)), int(theirs.searchsorted(partner)))
        if found is not None:
            return theirs[found]
        self.refuted.setdefault(anchor, {})[partner] = self.steps[start:]
        del self.steps[start:]
        return None

    def _shift(self, first: int, rival: int, suitors: dict[int, tuple[int, Numbers]]) -> None:
        """Along the path from a free piece of B back to `first`, each piece of A takes the one that it reached."""
        while True:
            piece, images = suitors[rival]
            given_up = self._held_by(piece)
            self.holder[rival] = piece
            self.image[self.ours[piece]] = images
            if piece == first:
                return
            rival = given_up

    def _write_proof(self, anchors: list[int], unreached: set[int]) -> None:
        """The pieces on the paths are one more than those of B that they fit."""
        ours, theirs = (part.names for part in self.node.parts)
        pairs = [(v, w) for v in anchors for w in self.refuted.get(v, ()) if w in unreached]
        if len(anchors) == 1:  # nothing needs counting
            cases = [w for _, w in pairs]
            distant = theirs[sorted(unreached.difference(cases))].tolist()
            lists = {"automorphisms": [], "refined": [], "distant": distant, "cases": theirs[cases].tolist()}
            self.steps.append({"rule": "cases", "graph": "a", "vertex": int(ours[anchors[0]]), **lists})
        else:
            named = [[int(ours[v]), int(theirs[w])] for v, w in pairs]
            self.steps.append(_partners_step(ours[anchors].tolist(), named, []))
        for v, w in pairs:
            self.steps += self.refuted[v][w]


def _partners_step(vertices: list[int], cases: list[list[int]], symmetries: list[Any]) -> _Step:
    return {"rule": "partners", "graph": "a", "vertices": vertices, "cases": cases, "symmetries": symmetries}


def _paired(colours: _Colours, vertex: int, partner: int) -> _Colours:
    first, second = colours[0].copy(), colours[1].copy()
    first[vertex] = second[partner] = -1
    return ranked(first), ranked(second)


def _faulty_blocks(node: _Node, faulty: Flags) -> list[tuple[Numbers, Numbers]]:
    """The vertices in each graph of the blocks that need mending, smallest first."""
    block_of = node.parts[0].components(node.is_open[0], node.cells[0])
    of_cell = np.empty(len(node.distances.sizes), np.int64)
    of_cell[node.cells[0]] = block_of
    needs_mending = np.isin(of_cell, block_of[faulty & node.is_open[0]])
    ours, theirs = (grouped(np.flatnonzero(needs_mending[own]), of_cell[own]) for own in node.cells)
    return sorted(((ours[block], theirs[block]) for block in ours), key=lambda block: len(block[0]))


def _rows_that_matter(node: _Node, column: int) -> Numbers:
    """The vertices of the cells in which this column's entries differ. No other choice changes its sum."""
    part = node.parts[0]
    entries = np.arange(part.offsets[column], part.offsets[column + 1])
    entries = entries[part.rows[entries] >= 0]
    rows, ranks = part.rows[entries], part.ranks[entries]
    cells = node.cells[0][rows]
    one_rank = np.empty(len(node.distances.sizes), np.int64)
    one_rank[cells] = ranks
    return rows[np.isin(cells, cells[ranks != one_rank[cells]])]
