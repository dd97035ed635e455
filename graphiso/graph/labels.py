"""Which attributes a comparison uses, and the labels that their values make."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from graphiso._base import is_iterable
from graphiso.errors import InputError
from graphiso.graph.structure import Columns, Graph, Indices
from graphiso.graph.tokens import token


class Attributes(NamedTuple):
    """The names of the attributes that count, each sorted and without repeats."""

    node: tuple[str, ...] = ()
    edge: tuple[str, ...] = ()


NO_ATTRIBUTES = Attributes()


def name_attributes(node_attrs: str | Iterable[str], edge_attrs: str | Iterable[str]) -> Attributes:
    return Attributes(_names(node_attrs), _names(edge_attrs))


def attributes_of(*graphs: Graph) -> Attributes:
    """Every attribute that any of the graphs has."""
    return Attributes(
        tuple(sorted({key for graph in graphs for key in graph.node_attrs})),
        tuple(sorted({key for graph in graphs for key in _edge_keys(graph)})),
    )


def require_attributes(attributes: Attributes, *graphs: Graph) -> None:
    """A name that no graph has is most likely a typo, and would turn a "no" into a "yes"."""
    holders = (
        any(graph.node_count for graph in graphs),
        any(graph.edge_count or graph.hyperedges for graph in graphs),
    )
    for kind, named, known, held in zip(("node", "edge"), attributes, attributes_of(*graphs), holders, strict=True):
        for key in named:
            if held and key not in known:
                subject = "neither graph has the" if len(graphs) == 2 else "the graph has no"
                offer = f"there is: {', '.join(known)}" if known else f"there are no {kind} attributes"
                message = f'{subject} {kind} attribute "{key}" ({offer})'
                where = " and ".join(graph.name for graph in graphs if graph.name)
                raise InputError(f"{where}: {message}" if where else message)


def label_tokens(columns: Columns, keys: Sequence[str], length: int) -> list[str]:
    """For each node or edge, the tokens of its values of `keys`, joined by commas."""
    if not keys:
        return [""] * length
    parts = [_column_tokens(key, columns[key]) if key in columns else ["null"] * length for key in keys]
    return parts[0] if len(parts) == 1 else list(map(",".join, zip(*parts, strict=True)))


def rank_tokens(tokens: Sequence[str]) -> tuple[list[str], Indices]:
    """The distinct tokens in sorted order, and the place of each token among them."""
    table = sorted(set(tokens))
    place = {token: i for i, token in enumerate(table)}
    return table, np.fromiter(map(place.__getitem__, tokens), np.int32, len(tokens))


def hyperedge_tokens(graph: Graph, keys: Sequence[str]) -> list[str]:
    columns = {key: [edge.attrs.get(key) for edge in graph.hyperedges] for key in keys}
    return label_tokens(columns, keys, len(graph.hyperedges))


def _column_tokens(key: str, column: Sequence[Any]) -> list[str]:
    try:
        if set(map(type, column)) <= {str, int, float, bool, type(None)}:
            known = {value: token(value) for value in set(column)}
            return list(map(known.__getitem__, column))
        return list(map(token, column))
    except InputError as error:
        raise InputError(f'attribute "{key}": {error}') from None


def _names(keys: str | Iterable[str] | None) -> tuple[str, ...]:
    """A `Graph` keeps the names of attributes as text, whatever keys its source had."""
    if keys is None or keys is False:  # type: ignore[comparison-overlap]
        return ()
    if type(keys) is tuple and not keys:  # the default, for which the next test would show in a small call
        return ()
    if isinstance(keys, str) or not is_iterable(keys):
        return (str(keys),)
    return tuple(sorted(set(map(str, keys))))


def _edge_keys(graph: Graph) -> Iterable[str]:
    yield from graph.edge_attrs
    for hyperedge in graph.hyperedges:
        yield from hyperedge.attrs
