"""Saving graphs and matrices."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from graphiso._base import PathLike, save
from graphiso.errors import InputError
from graphiso.formats import graph6
from graphiso.formats.reading import as_graph
from graphiso.formats.registry import extension_of
from graphiso.graph import Graph, GraphLike

_GRAPH_FORMATS = {"graphml": "graphml", "g6": "graph6", "s6": "sparse6", "d6": "digraph6"}
_MATRIX_FORMATS = ("csv", "npy", "mat")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write(graph: GraphLike, path: PathLike, *, format: str | None = None) -> None:
    """Save a graph. The file is written whole or not at all.

    Parameters
    ----------
    graph : GraphLike
        What to save.
    path : str or path
        A name that ends in .gz, .bz2 or .xz is compressed.
    format : {"graphml", "graph6", "sparse6", "digraph6"}, optional
        By default, as the extension says. Only GraphML keeps ids and attributes.

    Raises
    ------
    InputError
        If the format is unknown or cannot hold this graph, or the file cannot be written.

    Examples
    --------
    >>> import graphiso, networkx as nx
    >>> graphiso.write(nx.petersen_graph(), "petersen.g6")
    >>> graphiso.read("petersen.g6")
    <Graph 'petersen.g6': 10 nodes, 15 edges>
    """
    write_all([graph], path, format=format)


def write_all(graphs: Iterable[Any], path: PathLike, *, format: str | None = None) -> None:
    kind = graph_format(path, format)
    every = map(as_graph, graphs)
    save(path, map(str.encode, _graphml(list(every))) if kind == "graphml" else (graph6.encode(g, kind) for g in every))


def graph_format(path: PathLike, format: str | None = None) -> str:
    name = (format or extension_of(os.fspath(path))).lower()
    if name not in (*_GRAPH_FORMATS, *_GRAPH_FORMATS.values()):
        raise InputError(f"{os.fspath(path)}: graphs are saved as .graphml, .g6, .s6 or .d6")
    return _GRAPH_FORMATS.get(name, name)


def matrix_format(path: str) -> str:
    if extension_of(path) not in _MATRIX_FORMATS:
        raise InputError(f"{path}: matrices are saved as .csv, .npy or .mat")
    return extension_of(path)


def write_matrix(matrix: Any, path: str) -> None:
    from graphiso.formats.matrices import checked_matrix

    X = checked_matrix(matrix, "the matrix", gaps=True, allow_complex=True)
    kind, stream = matrix_format(path), io.BytesIO()
    if kind == "mat":
        import_module("scipy.io").savemat(stream, {"X": X})
    elif kind == "npy":
        np.save(stream, X)
    else:
        stream.write("".join(",".join(map(repr, row)) + "\n" for row in X.tolist()).encode())
    save(path, [stream.getvalue()])


def _graphml(graphs: list[Graph]) -> Iterator[str]:
    keys: dict[tuple[str, str, str], str] = {}  # one for each owner, name and type, so that types survive

    def data(owner: str, values: Iterable[tuple[str, Any]]) -> str:
        parts = []
        for name, value in values:
            if value is not None:
                kind, text = _typed(value)
                key = keys.setdefault((owner, name, kind), f"d{len(keys)}")
                parts.append(f'<data key="{key}">{escape(_legal(text), {chr(13): "&#13;"})}</data>')
        return "".join(parts)

    body = []
    for graph in graphs:
        ids = [quoteattr(_legal(str(node))) for node in graph.nodes]
        if len(set(ids)) < len(ids):
            raise InputError("two nodes have ids that are equal as text, so GraphML cannot tell them apart")
        default = bool(graph.directed.all()) and graph.edge_count > 0
        body.append(f'  <graph edgedefault="{"directed" if default else "undirected"}">\n')
        for i, name in enumerate(ids):
            body.append(
                f"    <node id={name}>{data('node', ((k, c[i]) for k, c in graph.node_attrs.items()))}</node>\n"
            )
        for i, (tail, head) in enumerate(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)):
            flag = ' directed="true"' if graph.directed[i] != default else ""
            values = data("edge", ((key, column[i]) for key, column in graph.edge_attrs.items()))
            body.append(f"    <edge source={ids[tail]} target={ids[head]}{flag}>{values}</edge>\n")
        for hyperedge in graph.hyperedges:
            ends = "".join(f"<endpoint node={ids[node]} type={quoteattr(role)}/>" for node, role in hyperedge.ends)
            body.append(f"    <hyperedge>{data('hyperedge', hyperedge.attrs.items())}{ends}</hyperedge>\n")
        body.append("  </graph>\n")
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for (owner, name, kind), key in keys.items():
        yield f'  <key id="{key}" for="{owner}" attr.name={quoteattr(_legal(name))} attr.type="{kind}"/>\n'
    yield from body
    yield "</graphml>\n"


def _typed(value: Any) -> tuple[str, str]:
    """GraphML has no lists or other structures, so those become their text."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bool):
        return "boolean", str(value).lower()
    return {int: "long", float: "double"}.get(type(value), "string"), str(value)


def _legal(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {text!r}")
    return text
