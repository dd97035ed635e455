"""Lay the chains of one graph along those of the other, cutting as few as can be.

The junctions are paired already, and a pair has one number in both graphs. A chain that several of the other graph
fill exactly, end to end, costs no cut. Finding such fills is bin packing, which is searched and not solved.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, product
from random import Random
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.matching.sparse.chains import OPEN, Chain

Run = tuple[list[int], list[int]]
"""Nodes of the first graph and of the second, to be paired in order until one list ends."""

_MAX_SUMMANDS = 40  # pieces whose subsets are searched, which is enough to reach nearly every sum
_MAX_STUBS = 6  # that are tried at one end of a bin
_IN_VIEW = 100  # loose pieces that are considered for a bin, unless it is so long that it needs more
_PATIENCE = 25  # tries in a row that fit no further bin, for each bin or loose piece, whichever are fewer
_MAX_PATIENCE = 150
_MAX_TRIES = 1000
_MAX_EMPTIED = 3  # bins, to make room for one more


def packed(ours: list[Chain], theirs: list[Chain], rng: Random, monitor: Monitor) -> list[Run]:
    """Runs that hold no node twice."""
    runs, ours, theirs = _equal_chains(ours, theirs)
    sides = [ours, theirs]
    # The graph with fewer chains is the less cut up, so its chains are the first to serve as bins.
    for side in (0, 1) if len(ours) <= len(theirs) else (1, 0):
        packing = _Packing(sides[side], sides[1 - side], rng, monitor)
        packing.search()
        runs += [run if side == 0 else (run[1], run[0]) for run in packing.runs()]
        sides[side], sides[1 - side] = packing.left_over()
    from_junctions, ours, theirs = _from_junctions(sides[0], sides[1], rng)
    return [*runs, *from_junctions, (_in_a_row(ours), _in_a_row(theirs))]


def _equal_chains(ours: list[Chain], theirs: list[Chain]) -> tuple[list[Run], list[Chain], list[Chain]]:
    """The runs of chains with the same ends and length, and the other chains of each graph."""
    waiting = defaultdict(list)
    for chain in map(_upright, theirs):
        waiting[chain.first, chain.last, len(chain.nodes)].append(chain)
    runs, rest = [], []
    for chain in map(_upright, ours):
        if equals := waiting[chain.first, chain.last, len(chain.nodes)]:
            runs.append((chain.nodes, equals.pop().nodes))
        else:
            rest.append(chain)
    return runs, rest, [chain for equals in waiting.values() for chain in equals]


def _upright(chain: Chain) -> Chain:
    """From its greater end or, if the ends are alike, along its edges."""
    return chain if (chain.first, chain.heading) >= (chain.last, 0) else chain.reversed()


class _Fill(NamedTuple):
    """The pieces in a bin. `head` and `tail` hang from the junctions at its ends, and `gap` nodes stay empty."""

    head: Chain | None
    middle: list[Chain]
    tail: Chain | None
    gap: int

    @property
    def pieces(self) -> list[Chain]:
        return [piece for piece in (self.head, *self.middle, self.tail) if piece is not None]


class _Packing:
    """One graph's chains are the bins and the other's the pieces. All are upright, so a stub starts at its junction."""

    def __init__(self, bins: list[Chain], pieces: list[Chain], rng: Random, monitor: Monitor) -> None:
        self.bins = bins
        self.pieces = pieces
        self.rng = rng
        self.monitor = monitor
        self.fills: dict[Chain, _Fill] = {}
        # A lone node has no edge to keep, so it is left out. It can take any gap at the end.
        usable = [piece for piece in pieces if piece.first >= 0 or len(piece.nodes) > 1]
        self.slack = max(0, _length(*bins) - _length(*usable))
        self.unused: defaultdict[int, dict[Chain, None]] = defaultdict(dict)  # by the junction that they hang from
        for piece in usable:
            if piece.last < 0:
                self.unused[max(piece.first, OPEN)][piece] = None
        self.spare_ends = Counter(end for chain in bins for end in (chain.first, chain.last))
        self.spare_ends.subtract(end for piece in pieces for end in (piece.first, piece.last))

    def search(self) -> None:
        """Fill the short bins first, which have the least choice. Then empty a few at a time to fit one more."""
        patience = min(_PATIENCE * min(len(self.bins), 1 + len(self.unused[OPEN])), _MAX_PATIENCE)
        empty = self._fill_all(sorted(self.bins, key=_length))
        idle = 0
        for _ in range(_MAX_TRIES):
            if len(empty) < 2 or not self.fills or idle == patience:  # one last bin takes whatever is left
                return
            wanted = [empty.pop(self.rng.randrange(len(empty))) for _ in range(2)]
            failed = self._repack(wanted)
            empty += failed
            idle = 0 if len(failed) < len(wanted) else idle + 1

    def _repack(self, wanted: list[Chain]) -> list[Chain]:
        """Fill these and a few full bins anew, unless more then stay empty. Returns those that do."""
        count = min(len(self.fills), self.rng.randint(1, _MAX_EMPTIED))
        emptied = {chain: self._empty(chain) for chain in self.rng.sample(list(self.fills), count)}
        tried = [wanted[0], *emptied, *wanted[1:]]
        failed = self._fill_all(tried)
        if len(failed) <= len(wanted):
            return failed
        for chain in tried:
            if chain in self.fills:
                self._empty(chain)
        for chain, fill in emptied.items():
            self._put(chain, fill)
        return wanted

    def runs(self) -> Iterator[Run]:
        for chain, fill in self.fills.items():
            nodes = [] if fill.head is None else list(fill.head.nodes)
            for piece in fill.middle:
                nodes += piece.nodes if piece.heading * chain.heading >= 0 else piece.nodes[::-1]
            yield chain.nodes[: len(nodes)], nodes
            if fill.tail is not None:
                yield chain.nodes[::-1][: len(fill.tail.nodes)], fill.tail.nodes

    def left_over(self) -> tuple[list[Chain], list[Chain]]:
        """Of the bins, with the gaps in the filled ones, and of the pieces."""
        bins = [chain for chain in self.bins if chain not in self.fills]
        for chain, fill in self.fills.items():
            if fill.gap:
                stop = len(chain.nodes) - _length(fill.tail)
                bins.append(Chain(OPEN, chain.nodes[stop - fill.gap : stop], OPEN, chain.heading))
        used = {piece for fill in self.fills.values() for piece in fill.pieces}
        return bins, [piece for piece in self.pieces if piece not in used]

    def _fill_all(self, bins: list[Chain]) -> list[Chain]:
        """Returns those that stay empty."""
        for chain in bins:
            self.monitor.poll()
            if (fill := self._find_fill(chain)) is not None:
                self._put(chain, fill)
        return [chain for chain in bins if chain not in self.fills]

    def _find_fill(self, chain: Chain) -> _Fill | None:
        """The one with the least gap and then the fewest pieces, of those that are tried."""
        starts = []
        for head, tail in product(self._stubs(chain.first, chain.heading), self._stubs(chain.last, -chain.heading)):
            if head is None or head is not tail:
                room = len(chain.nodes) - _length(head, tail)
                if room == 0:
                    return _Fill(head, [], tail, 0)
                if room > 0:
                    starts.append(_Fill(head, [], tail, room))
        if not starts:
            return None
        subsets = _Subsets(self._loose(len(chain.nodes)), [start.gap for start in starts])
        fills = []
        for head, _, tail, room in starts:
            gap = subsets.least_gap(room)
            if gap <= self.slack and gap < len(chain.nodes):
                fills.append(_Fill(head, subsets.with_length(room - gap), tail, gap))
        return min(fills, key=lambda fill: (fill.gap, len(fill.middle)), default=None)

    def _loose(self, room: int) -> list[Chain]:
        """Unused pieces that hang from no junction and fit this room, in random order."""
        pieces = []
        length = 0
        for seen, piece in enumerate(self.unused[OPEN]):
            if seen >= _IN_VIEW and (length > 2 * room or seen > room):
                break
            if len(piece.nodes) <= room:
                pieces.append(piece)
                length += len(piece.nodes)
        self.rng.shuffle(pieces)
        return pieces

    def _stubs(self, end: int, heading: int) -> list[Chain | None]:
        """What may start a bin at this end. None may, if the junction has too few stubs to go round."""
        if end < 0:
            return [None]
        offered = islice(self.unused[end], _MAX_STUBS)
        stubs: list[Chain | None] = [stub for stub in offered if stub.heading * heading >= 0]
        self.rng.shuffle(stubs)
        return [*stubs, None] if self.spare_ends[end] > 0 else stubs

    def _put(self, chain: Chain, fill: _Fill) -> None:
        self.fills[chain] = fill
        self._charge(chain, fill, 1)
        for piece in fill.pieces:
            del self.unused[max(piece.first, OPEN)][piece]

    def _empty(self, chain: Chain) -> _Fill:
        fill = self.fills.pop(chain)
        self._charge(chain, fill, -1)
        for piece in fill.pieces:
            self.unused[max(piece.first, OPEN)][piece] = None
        return fill

    def _charge(self, chain: Chain, fill: _Fill, sign: int) -> None:
        self.slack -= sign * fill.gap
        for end, stub in ((chain.first, fill.head), (chain.last, fill.tail)):
            if stub is None:
                self.spare_ends[end] -= sign


def _length(*chains: Chain | None) -> int:
    return sum(len(chain.nodes) for chain in chains if chain is not None)


class _Subsets:
    """The lengths that some of the pieces have together, for filling any of these rooms."""

    def __init__(self, pieces: list[Chain], rooms: list[int]) -> None:
        self.searched = pieces[:_MAX_SUMMANDS]
        # Further pieces are just taken, while that leaves the room at which the sums of the searched lie thickest.
        self.taken: list[Chain] = []
        self.base = 0
        limit = min(rooms) - _length(*self.searched) // 2
        for piece in pieces[_MAX_SUMMANDS:]:
            if self.base + len(piece.nodes) <= limit:
                self.taken.append(piece)
                self.base += len(piece.nodes)
        # Bit s of sums[k] says that some of the first k searched pieces have s nodes together.
        self.sums = [1]
        mask = (2 << max(rooms)) - 1
        for piece in self.searched:
            self.sums.append((self.sums[-1] | self.sums[-1] << len(piece.nodes)) & mask)

    def least_gap(self, room: int) -> int:
        room -= self.base
        fitting = self.sums[-1] & ((2 << room) - 1)
        return room - (fitting.bit_length() - 1)

    def with_length(self, length: int) -> list[Chain]:
        """It must be a room less its least gap."""
        chosen = list(self.taken)
        length -= self.base
        for piece, without in zip(reversed(self.searched), reversed(self.sums[:-1]), strict=True):
            if not without >> length & 1:
                chosen.append(piece)
                length -= len(piece.nodes)
        return chosen


def _from_junctions(ours: list[Chain], theirs: list[Chain], rng: Random) -> tuple[list[Run], list[Chain], list[Chain]]:
    """Runs that go out from each junction as far as both chains do, and what is then left of each graph."""
    sides = list(ours), list(theirs)
    places: defaultdict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))  # of each junction's chains
    for side, chains in enumerate(sides):
        chains.sort(key=_length, reverse=True)  # so that at each junction the long arms go together
        for place, chain in enumerate(chains):
            for end in (chain.first, chain.last):
                if end >= 0:
                    places[end][side].append(place)
    runs = []
    for junction in rng.sample(list(places), len(places)):
        for pair in zip(*places[junction], strict=False):
            arms = [chains[place].leaving(junction) for chains, place in zip(sides, pair, strict=True)]
            length = min(map(_length, arms))
            runs.append((arms[0].nodes[:length], arms[1].nodes[:length]))
            for chains, place, arm in zip(sides, pair, arms, strict=True):
                chains[place] = Chain(OPEN, arm.nodes[length:], arm.last, arm.heading)
    return runs, *sides


def _in_a_row(chains: list[Chain]) -> list[int]:
    """The longest first, so that the nodes which get no partner have the fewest edges."""
    row: list[int] = []
    for chain in sorted(chains, key=_length, reverse=True):
        row += chain.nodes if chain.heading >= 0 else chain.nodes[::-1]
    return row
