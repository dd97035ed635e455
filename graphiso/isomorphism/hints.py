"""Notes for a "no" that may come from how the graphs are written rather than from what they are."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any
from unicodedata import normalize

import numpy as np

from graphiso.formats import return_arcs
from graphiso.graph import Attributes, Graph, label_tokens


def representation_hints(a: Graph, b: Graph, attributes: Attributes) -> Iterator[str]:
    if a.edge_count and b.edge_count:
        for name, own, other_name, other in (("A", a, "B", b), ("B", b, "A", a)):
            if own.directed.any() and not other.directed.any():
                yield (
                    f"{name} has directed edges and {other_name} has none; --undirected drops directions, "
                    "and --directed reads edge lists as directed"
                )
            elif other.edge_count < own.edge_count and not own.directed.any():
                both_ways = int(return_arcs(own.replace(directed=True, edge_attrs={})).sum())
                if both_ways and own.edge_count - both_ways == other.edge_count:
                    yield f"{name} lists some edges both ways, which counts them twice; --undirected merges them"
    for keys, columns in zip(attributes, ((a.node_attrs, b.node_attrs), (a.edge_attrs, b.edge_attrs)), strict=True):
        for key in keys:
            types = [set(map(type, column.get(key, ()))) - {type(None)} for column in columns]
            for name, own_types, other_types in zip("AB", types, types[::-1], strict=True):
                if other_types and not own_types:
                    yield f'{name} has no attribute "{key}"'
                elif own_types == {str} and other_types and str not in other_types:
                    yield f'"{key}" is text in {name} only, and text never equals a number; see --parse-numbers'
            if _differ_only_in_unicode(*(column.get(key, ()) for column in columns)):
                yield f'A and B spell a value of "{key}" differently in Unicode, composed and decomposed'
            if _has_a_date_and_its_midnight([value for column in columns for value in column.get(key, ())]):
                yield f'"{key}" has a date and the midnight at which it starts, and a date never equals an instant'


def _has_a_date_and_its_midnight(values: list[Any]) -> bool:
    times = [value for value in values if isinstance(value, date | np.datetime64)]
    tokens = set(label_tokens({"time": times}, ["time"], len(times)))
    return any(token.replace("]", "T00:00:00]") in tokens for token in tokens if token.startswith("time["))


def _differ_only_in_unicode(first: Iterable[Any], second: Iterable[Any]) -> bool:
    own, other = ({v for v in values if isinstance(v, str) and not v.isascii()} for values in (first, second))
    return not {normalize("NFC", text) for text in own - other}.isdisjoint(normalize("NFC", t) for t in other - own)
