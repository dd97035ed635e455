"""The option `nodes`: opens a table of nodes, and adds it to a graph."""

from __future__ import annotations

import os
from contextlib import closing
from dataclasses import replace

from graphiso.formats.detection import format_of
from graphiso.formats.names import split_name
from graphiso.formats.options import ReadOptions
from graphiso.formats.source import Source
from graphiso.formats.tables.frames import frame_table
from graphiso.formats.tables.graphs import read_table
from graphiso.formats.tables.nodes import ForeignNodesError, with_node_table
from graphiso.graph import Graph, is_frame


def with_nodes(graph: Graph, source: Source) -> Graph:
    given = source.options.nodes
    # The other options describe the file of edges.
    options = ReadOptions(encoding=source.options.encoding, limits=source.options.limits)
    values = None
    if is_frame(given):
        own = Source.of_frame("the frame of nodes", replace(options, header=True))
        table, values = frame_table(given, own)
    elif isinstance(given, str | os.PathLike):
        path, sheet = split_name(os.fspath(given))
        with closing(Source(path, options, source.monitor)) as own:
            if format_of(own) not in ("table", "xlsx", "edgelist", "graph6", "lad"):  # the last two look like lists
                raise own.error(f"a table of nodes must be delimited text or a workbook, but this is {format_of(own)}")
            table = read_table(own, sheet)
    else:
        raise source.error(f"its nodes must be given as a path or a data frame, not as a {type(given).__name__}")
    try:
        graph = with_node_table(graph, table, source, values)
    except ForeignNodesError as error:
        if not source.pass_over("nodes", error):
            raise
        return graph
    source.node_table = own.name
    for note in own.notes:
        source.note(f"{own.name}: {note}")
    return graph
