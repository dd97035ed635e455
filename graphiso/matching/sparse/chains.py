"""A graph as junctions and the chains between them. A junction is a seed, or a node with three neighbours or more."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from random import Random

import numpy as np

from graphiso._base import Monitor
from graphiso.matching.sparse.layout import Layout

OPEN = -1  # in place of a junction: the chain just ends
RING = -2  # at both ends of a chain that closes on itself

_NODES_A_POLL = 1 << 14


@dataclass(frozen=True, eq=False, slots=True)
class Chain:
    """`nodes` lie in order between the two ends, which are not among them."""

    first: int
    nodes: list[int]
    last: int
    heading: int
    """How many more of its edges point from the first end to the last than back."""

    def reversed(self) -> Chain:
        return Chain(self.last, self.nodes[::-1], self.first, -self.heading)

    def leaving(self, end: int) -> Chain:
        """Turned so that it starts at that end."""
        return self if self.first == end else self.reversed()

    def renamed(self, names: Mapping[int, int]) -> Chain:
        """With other numbers for those of its ends that are listed."""
        return Chain(names.get(self.first, self.first), self.nodes, names.get(self.last, self.last), self.heading)

    def beyond(self, end: int) -> int:
        """Its other end."""
        return self.last if self.first == end else self.first


class Network:
    """One graph's chains, which can be parted from their junctions and joined through them."""

    def __init__(self, chains: Iterable[Chain], junctions: Iterable[int]) -> None:
        # Dicts serve as sets that keep their order, so that a run can be repeated.
        self.chains: dict[Chain, None] = {}
        self._at: dict[int, dict[Chain, None]] = {junction: {} for junction in junctions}
        for chain in chains:
            self._add(chain)

    @property
    def junctions(self) -> Collection[int]:
        return self._at.keys()

    def copy(self) -> Network:
        return Network(self.chains, self.junctions)

    def arms(self, junction: int) -> list[Chain]:
        """A chain that comes back to the junction is there twice."""
        return [chain for chain in self._at[junction] for end in (chain.first, chain.last) if end == junction]

    def drop_links(self, seeded: Collection[int], rng: Random) -> None:
        """Take out single edges between junctions. Among long chains, that is what an inserted edge looks like."""
        links = [chain for chain in self.chains if not chain.nodes]
        crowds = Counter(end for link in links for end in (link.first, link.last))
        degrees = {end: len(self.arms(end)) for end in crowds}
        # Where links meet, one may be part of a chain. A link that is alone at one of its ends is the surer.
        links.sort(key=lambda link: (min(crowds[link.first], crowds[link.last]), rng.random()))
        for link in links:
            if min(degrees[link.first], degrees[link.last]) > 2:
                self._remove(link)
                degrees[link.first] -= 1
                degrees[link.last] -= 1
        plain = [end for end, degree in degrees.items() if degree == 2 and end not in seeded]
        rng.shuffle(plain)  # in their order along a chain, they would copy it again and again
        for junction in plain:
            self.dissolve(junction, self.arms(junction))

    def dissolve(self, junction: int, through: list[Chain]) -> None:
        """Make it a node of a chain, which runs `through` up to two of its arms. The others end before it."""
        if len(through) == 2 and through[0] is through[1]:
            joined = Chain(RING, [junction, *through[0].nodes], RING, through[0].heading)
        else:
            arms = [arm.leaving(junction) for arm in through] + [Chain(junction, [], OPEN, 0)] * 2
            back, on = arms[:2]
            joined = Chain(back.last, [*back.nodes[::-1], junction, *on.nodes], on.last, on.heading - back.heading)
        others = [chain for chain in self._at[junction] if chain not in through]
        for chain in list(self._at[junction]):
            self._remove(chain)
        del self._at[junction]
        for chain in (joined, *others):
            if chain.nodes:
                self._add(chain.renamed({junction: OPEN}))

    def _add(self, chain: Chain) -> None:
        self.chains[chain] = None
        for end in (chain.first, chain.last):
            if end >= 0:
                self._at[end][chain] = None

    def _remove(self, chain: Chain) -> None:
        del self.chains[chain]
        for end in {chain.first, chain.last}:
            if end >= 0:
                del self._at[end][chain]


def networks_of(layout: Layout, seeded: Collection[int], monitor: Monitor) -> tuple[Network, Network]:
    """Of both graphs, with the layout's numbers for their nodes."""
    is_junction = layout.degrees > 2
    is_junction[list(seeded)] = True
    tracer = _Tracer(layout, is_junction.tolist(), monitor)
    networks = []
    for nodes in np.split(np.arange(len(is_junction)), [layout.split]):
        junctions = nodes[is_junction[nodes]].tolist()
        tips = nodes[layout.degrees[nodes] < 2].tolist()
        networks.append(Network(tracer.chains(junctions, tips, nodes.tolist()), junctions))
    return networks[0], networks[1]


class _Tracer:
    def __init__(self, layout: Layout, is_junction: list[bool], monitor: Monitor) -> None:
        self.starts: list[int] = layout.starts.tolist()
        self.heads: list[int] = layout.heads.tolist()
        self.headings: list[int] = layout.headings[layout.arc_kinds].tolist()
        self.is_junction = is_junction
        self.is_seen = is_junction.copy()
        self.monitor = monitor

    def chains(self, junctions: list[int], tips: list[int], nodes: list[int]) -> Iterator[Chain]:
        """Those at junctions, then the paths that stand alone. What is left are rings."""
        for junction in junctions:
            for arc in range(self.starts[junction], self.starts[junction + 1]):
                head = self.heads[arc]
                if not self.is_seen[head]:
                    yield self._follow(junction, head, self.headings[arc])
                elif self.is_junction[head] and junction < head:
                    yield Chain(junction, [], head, self.headings[arc])
        for end, starts in ((OPEN, tips), (RING, nodes)):
            for node in starts:
                if not self.is_seen[node]:
                    yield self._follow(end, node, 0)

    def _follow(self, first: int, node: int, heading: int) -> Chain:
        starts, heads, is_seen = self.starts, self.heads, self.is_seen
        nodes = []
        previous = first
        while not is_seen[node]:
            if node % _NODES_A_POLL == 0:
                self.monitor.poll()
            is_seen[node] = True
            nodes.append(node)
            arc, stop = starts[node], starts[node + 1]
            if arc < stop and heads[arc] == previous:
                arc += 1
            if arc == stop:
                return Chain(first, nodes, OPEN, heading)
            heading += self.headings[arc]
            previous, node = node, heads[arc]
        return Chain(first, nodes, RING if first == RING else node, heading)
