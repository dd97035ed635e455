"""GML. NetworkX's reader refuses parallel edges, repeated labels and text that is not ASCII, which real files have."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from graphiso._base import counted
from graphiso.formats._gml import Listing, Parser
from graphiso.formats.source import Source
from graphiso.graph import Graph, Indices, Node


def read(source: Source) -> Iterator[Graph]:
    parser = Parser(source)
    while (listing := parser.next_graph()) is not None:
        index = _index(parser, listing)
        ends = _ends(parser, listing, index)
        directed = np.full(len(listing.edge_places), listing.directed)
        directed[list(listing.directions)] = list(listing.directions.values())
        stated = listing.says_direction or listing.directions
        source.direction_reason = "as the file says" if stated else "as is GML's default"
        yield Graph(
            index if len(index) == len(listing.ids) else _with_made_up_ids(source, listing, index),
            ends[0::2],
            ends[1::2],
            directed=directed,
            node_attrs=listing.node_attrs,
            edge_attrs=listing.edge_attrs,
        )


def _index(parser: Parser, listing: Listing) -> dict[Node, int]:
    index: dict[Node, int] = {}
    for node, name in enumerate(listing.ids):
        if name is not None and index.setdefault(name, node) != node:
            raise parser.error(f'a second node has the id "{name}"', listing.node_places[node])
    return index


def _ends(parser: Parser, listing: Listing, index: dict[Node, int]) -> Indices:
    try:
        return np.fromiter(map(index.__getitem__, listing.ends), np.int32, len(listing.ends))
    except KeyError:  # writers mix 1 and "1" for one id
        by_text = {str(name): node for name, node in index.items()} | index
    ends = [by_text.get(end, by_text.get(str(end), -1)) for end in listing.ends]
    if -1 in ends:
        lost = ends.index(-1)
        cause = f'edge {lost // 2 + 1} ends at "{listing.ends[lost]}", but the file has no such node'
        raise parser.error(cause, listing.edge_places[lost // 2])
    return np.array(ends, np.int32)


def _with_made_up_ids(source: Source, listing: Listing, index: dict[Node, int]) -> list[Node]:
    """GML lets a node without edges go without an id."""
    source.note(f'{counted(len(listing.ids) - len(index), "node")} without an id, named "unnamed 1" and so on')
    free = (name for number in count(1) if (name := f"unnamed {number}") not in index)
    return [next(free) if name is None else name for name in listing.ids]
