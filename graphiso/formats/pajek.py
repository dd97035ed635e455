"""Pajek networks. NetworkX's reader knows no lists, and makes edges of a mixed network directed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from graphiso.formats._pajek import Network, Scanner
from graphiso.formats.direction import oriented
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph

_NODE_SECTIONS = ("vertices", "nodes")
_EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix", "links")  # the last is Infomap's
# A project file keeps these beside its networks. Each may have a *Vertices line of its own.
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_MAX_NODES = 2**31 - 1  # the parser keeps node indices in 32 bits


def read(source: Source) -> Iterator[Graph]:
    scanner = Scanner(source)
    _leave_out(source, scanner, "title line")
    sections: _Sections | None = None  # of the latest network
    takes_edges = False
    owns_vertices = False  # whether the next *Vertices line belongs to an object that is no network
    while words := scanner.heading():
        section = words[0][1:].lower()
        if section in _EDGE_SECTIONS:
            if sections is None or not takes_edges:
                raise source.error(f"{words[0]} must follow the *Vertices of a network", scanner.line)
            sections.read_edges(section, words[1:])
        elif section == "network":
            takes_edges = owns_vertices = False
            _leave_out(source, scanner, "title line")
        elif section in _OTHER_OBJECTS or (section in _NODE_SECTIONS and owns_vertices):
            takes_edges = False
            owns_vertices = section in _OTHER_OBJECTS
            source.note("only its networks were read, not its partitions or vectors")
            _leave_out(source, scanner, "partition or vector line")
        elif section in _NODE_SECTIONS:
            if sections is not None:
                yield sections.graph()
            sections = _Sections(source, scanner, words[1:])
            takes_edges = True
        else:
            raise source.error(f'"{words[0][:30]}" is no section of a Pajek network that can be read', scanner.line)
    if sections is None:
        raise source.error("this is not Pajek: it has no *Vertices line")
    yield sections.graph()


def _leave_out(source: Source, scanner: Scanner, noun: str) -> None:
    if count := scanner.skip_lines():
        source.left_out[noun] += count


class _Sections:
    """The sections of one network, from its *Vertices on."""

    def __init__(self, source: Source, scanner: Scanner, sizes: list[str]) -> None:
        self.source = source
        line = scanner.line
        size = source.integer(sizes[0] if sizes else "", line)
        source.limit("nodes", size, line)
        if size > _MAX_NODES:
            raise source.error(f"a network cannot have {size:,} nodes", line)
        self.first_mode = source.integer(sizes[1], line) if len(sizes) > 1 else None
        if self.first_mode is not None:
            if self.first_mode > size:
                raise source.error(f"the first mode cannot have {self.first_mode:,} of {size:,} nodes", line)
            source.limit_memory(BYTES_PER_CELL * size, f"the modes of {size:,} nodes", line)
        self.names: set[str] = set()
        self.directed: list[bool] = []  # for each section of edges
        self.edge_counts: list[int] = []
        self.network = Network(scanner, size)
        self.network.read_vertices()

    def read_edges(self, section: str, words: list[str]) -> None:
        network = self.network
        relation = number_or_text(words[0][1:]) if words and words[0].startswith(":") else None
        before = network.edge_count
        directed = section.startswith("arcs")
        if section == "matrix" and self.first_mode is None:
            directed = True
            network.read_matrix(relation, network.size, network.size)
        elif section == "matrix" and self.first_mode is not None:
            network.read_matrix(relation, self.first_mode, network.size - self.first_mode)
        elif section.endswith("list"):
            network.read_lists(relation)
        else:
            network.read_edges(relation)
        if network.edge_count > before:
            self.names.add(section)
            self.directed.append(directed)
            self.edge_counts.append(network.edge_count - before)

    def graph(self) -> Graph:
        network = self.network
        node_attrs = network.node_attrs()
        if self.first_mode is not None:
            node_attrs["mode"] = [1] * self.first_mode + [2] * (network.size - self.first_mode)
        ends = np.asarray(network.ends())
        graph = Graph(
            range(1, network.size + 1),
            ends[0::2],
            ends[1::2],
            directed=np.repeat(np.array(self.directed, bool), np.array(self.edge_counts, int)),
            node_attrs=node_attrs,
            edge_attrs=network.edge_attrs(),
        )
        if self.names == {"links"}:
            return oriented(self.source, graph)
        if "links" in self.names:
            raise self.source.error("*Links stands beside other edges and has no direction; rename it *Arcs or *Edges")
        self.source.direction_reason = "as always in a Pajek matrix" if self.names == {"matrix"} else "as the file says"
        return graph
