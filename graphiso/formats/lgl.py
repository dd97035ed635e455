"""Large Graph Layout: "# NAME" for a node, then one neighbour a line, each with an optional weight."""

from __future__ import annotations

from collections.abc import Iterator

from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.values import number
from graphiso.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    index: dict[str, int] = {}
    tails: list[int] = []
    heads: list[int] = []
    weights: list[float | None] = []
    tail = None
    for line, text in source.lines():
        if text.startswith("#"):
            names = text[1:].split()
            if len(names) != 1:
                raise source.error('LGL needs exactly one name after "#"', line)
            tail = index.setdefault(names[0], len(index))
            continue
        if tail is None:
            raise source.error('LGL needs "# NAME" before the first neighbour', line)
        name, *rest = text.split(maxsplit=1)
        try:
            weights.append(number(rest[0]) if rest else None)
        except ValueError:
            raise source.error(f'only a weight may follow a neighbour, not "{rest[0][:20]}"', line) from None
        tails.append(tail)
        heads.append(index.setdefault(name, len(index)))
    is_weighted = any(weight is not None for weight in weights)
    yield oriented(source, Graph(index, tails, heads, edge_attrs={"weight": weights} if is_weighted else {}))
