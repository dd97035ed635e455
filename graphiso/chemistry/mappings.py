"""All isomorphisms between two molecules as a tree of independent choices, to optimise over without listing them.

Twenty methyl groups give 6^20 mappings, but only twenty choices of six. Scores are linear: a pair of atoms has a
feature vector, and each row of `weights` is one objective.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.certificates.colouring import Colouring

_ENUMERATED = 5  # up to this many equal pieces, trying all orders beats an assignment solver


class Choices:
    """Some fixed pairs; then for each table, a one-to-one choice of an entry in each row and column.

    A table of one row is a plain choice among its entries. None marks an entry that is impossible.
    """

    def __init__(self, pairs: list[tuple[int, int]], tables: list[list[list[Choices | None]]], feature: Vector) -> None:
        self.pairs, self.tables, self.feature = pairs, tables, feature

    def best(self, weights: Matrix) -> Vector:
        """The highest score for each row of weights."""
        total = weights @ self.feature
        for table in self.tables:
            scores = _scores(table, weights)
            if len(table) <= _ENUMERATED:
                total += scores[np.arange(len(table)), _orders(*scores.shape[:2])].sum(axis=1).max(axis=0)
            else:
                total += [layer[np.arange(len(table)), _assign(layer)].sum() for layer in scores.transpose(2, 0, 1)]
        return total

    def argmax(self, weights: Vector) -> Iterator[tuple[int, int]]:
        yield from self.pairs
        for table in self.tables:
            for row, column in zip(table, _assign(_scores(table, weights[None])[..., 0]), strict=True):
                yield from row[column].argmax(weights)


def all_mappings(colouring: Colouring, feature: Callable[[list[tuple[int, int]]], Vector]) -> Choices | None:
    """The isomorphisms that keep a colouring of two graphs side by side, or None if there are none."""
    if not colouring.is_balanced:
        return None
    settled = [sorted(members, key=lambda v: v & 1) for members in colouring.classes if len(members) == 2]
    pairs, tables = [(v // 2, w // 2) for v, w in settled], []
    for ours, theirs in _open_pieces(colouring):
        if len(ours) != len(theirs):
            return None
        if len(ours) == 1:
            table = [_branches(colouring.restricted(ours[0] | theirs[0]), feature)]
        else:
            table = [[all_mappings(colouring.restricted(mine | other), feature) for other in theirs] for mine in ours]
        # Isomorphism is an equivalence, so a row's entries show its whole class.
        patterns = [tuple(entry is not None for entry in row) for row in table]
        if not all(any(own) and (len(table) == 1 or sum(own) == patterns.count(own)) for own in patterns):
            return None
        tables.append(table)
    return Choices(pairs, tables, feature(pairs))


def _branches(colouring: Colouring, feature: Callable[[list[tuple[int, int]]], Vector]) -> list[Choices | None]:
    largest: set[int] = max(colouring.classes, key=len)
    members, count, found = sorted(largest), len(colouring.classes), []
    v = next(u for u in members if not u & 1)
    for w in (u for u in members if u & 1):
        colouring.pair(v, w)
        found.append(all_mappings(colouring, feature))
        colouring.undo(count)
    return found


def _open_pieces(colouring: Colouring) -> Iterator[tuple[list[set[int]], list[set[int]]]]:
    """The components of the vertices that are not yet paired, for each graph, grouped by their colours."""
    waiting = {v for members in colouring.classes if len(members) > 2 for v in members}
    groups: dict[Any, tuple[list[set[int]], list[set[int]]]] = defaultdict(lambda: ([], []))
    while waiting:
        piece = [waiting.pop()]
        for v in piece:
            reached = waiting.intersection(colouring.arcs[v])
            waiting -= reached
            piece += reached
        groups[tuple(sorted(colouring.colour[v] for v in piece))][piece[0] & 1].append(set(piece))
    return iter(groups.values())


def _scores(table: list[list[Choices | None]], weights: Matrix) -> Matrix:
    impossible = np.full(len(weights), -np.inf)
    return np.array([[impossible if entry is None else entry.best(weights) for entry in row] for row in table])


@cache
def _orders(rows: int, columns: int) -> Any:
    return np.array(list(permutations(range(columns), rows)))


def _assign(scores: Matrix) -> Any:
    if len(scores) <= _ENUMERATED:
        orders = _orders(*scores.shape)
        return orders[scores[np.arange(len(scores)), orders].sum(axis=1).argmax()]
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(scores, maximize=True)[1]
