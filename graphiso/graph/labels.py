"""When two attribute values are equal, and which attributes a comparison uses.

Each value has a *token*: text that is equal exactly for equal values, in any process. Certificates and
canonical hashes store tokens, so their spelling is fixed (docs/certificates.md).
"""

from __future__ import annotations

import datetime
import enum
import json
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from graphiso.errors import InputError
from graphiso.graph.structure import Columns, Graph, Indices, holds_times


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


def token(value: Any) -> str:
    """Text that stands for `value`. Numbers are equal by value, whatever their type.

    >>> token(1) == token(1.0) == token(True) != token("1")
    True
    >>> token(-0.0), token(0.5), token((None, "a"))
    ('0', '1/2', '[null,"a"]')
    """
    if value is None:
        return "null"
    if isinstance(value, str):
        return json.dumps(value)
    if isinstance(value, int):
        return _integer(value)
    if isinstance(value, np.generic | np.ndarray) and not isinstance(value, np.floating):
        return _numpy_token(value)
    if hasattr(value, "as_integer_ratio"):  # float, Fraction, Decimal
        return _real(value)
    if isinstance(value, list | tuple):
        return f"[{','.join(map(token, value))}]"
    if isinstance(value, Set):
        return f"set[{','.join(sorted(map(token, value)))}]"
    if isinstance(value, Mapping):
        return f"map[{','.join(sorted(map(token, value.items())))}]"
    return _rare_token(value)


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


def same_values(first: Any, second: Any) -> bool:
    """Whether the tokens are equal. Values that have none are compared by their own ==."""
    try:
        return first is second or token(first) == token(second)
    except InputError:
        if isinstance(first, list | tuple) and isinstance(second, list | tuple):
            return len(first) == len(second) and all(map(same_values, first, second))
        if isinstance(first, Mapping) and isinstance(second, Mapping):
            return first.keys() == second.keys() and all(same_values(first[key], second[key]) for key in first)
        return bool(np.array_equal(first, second))


def _numpy_token(value: Any) -> str:
    if not holds_times(value.dtype):
        return token(value.tolist())
    if value.ndim:
        return token(list(value))
    if value.dtype.names:
        return token([value[name] for name in value.dtype.names])
    from graphiso.graph.times import numpy_time_token

    return numpy_time_token(value[()])


def _column_tokens(key: str, column: Sequence[Any]) -> list[str]:
    try:
        if set(map(type, column)) <= {str, int, float, bool, type(None)}:
            known = {value: token(value) for value in set(column)}
            return list(map(known.__getitem__, column))
        return list(map(token, column))
    except InputError as error:
        raise InputError(f'attribute "{key}": {error}') from None


def _integer(value: int) -> str:
    # Python refuses to print very long integers in decimal.
    return str(int(value)) if value.bit_length() <= 2048 else hex(value)


def _real(value: Any) -> str:
    try:
        numerator, denominator = value.as_integer_ratio()
    except (ValueError, OverflowError):
        if math.isnan(value):
            return "nan"
        return "inf" if value > 0 else "-inf"
    return _integer(numerator) if denominator == 1 else f"{_integer(numerator)}/{_integer(denominator)}"


def _rare_token(value: Any) -> str:
    if isinstance(value, numbers.Complex):
        return token(value.real) if value.imag == 0 else f"complex{token([value.real, value.imag])}"
    if isinstance(value, bytes):
        return f"bytes[{value.hex()}]"
    if isinstance(value, enum.Enum):
        return f"enum{token([type(value).__qualname__, value.name])}"
    if isinstance(value, datetime.datetime) and value.tzinfo is not None:
        value = value.astimezone(datetime.UTC)
    if isinstance(value, datetime.date | datetime.time):
        return f"time[{value.isoformat()}]"
    if isinstance(value, datetime.timedelta):
        from graphiso.graph.times import duration_token

        return duration_token(value)
    raise InputError(f"values of type {type(value).__name__} cannot be compared exactly; use text or numbers")


def _names(keys: str | Iterable[str] | None) -> tuple[str, ...]:
    return (keys,) if isinstance(keys, str) else tuple(sorted(set(map(str, keys or ()))))


def _edge_keys(graph: Graph) -> Iterable[str]:
    yield from graph.edge_attrs
    for hyperedge in graph.hyperedges:
        yield from hyperedge.attrs
