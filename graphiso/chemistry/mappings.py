"""All isomorphisms between two molecules as a tree of independent choices, to optimise over without listing them.

Twenty methyl groups give 6^20 mappings, but only twenty choices of six. Scores are linear: a pair of atoms has a
feature vector, and each row of `weights` is one objective.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.chemistry.structure import Structure
from graphiso.search import Encoding, compare, encode_labelled

_ENUMERATED = 5  # up to this many equal pieces, trying all orders beats an assignment solver
_SINGLED_OUT = -1  # a colour that no cell has

Feature: TypeAlias = Callable[[list[tuple[int, int]]], Vector]
"""The sum of the feature vectors of some pairs of atoms."""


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


class _Part(NamedTuple):
    """Some atoms of a molecule, each with a colour that a mapping must keep."""

    colours: dict[int, Any]
    neighbours: list[list[int]]  # in the whole molecule

    def encoded(self) -> Encoding:
        place = {atom: i for i, atom in enumerate(self.colours)}
        bonds = [(place[v], place[w]) for v in place for w in self.neighbours[v] if v < w and w in place]
        return encode_labelled(list(self.colours.values()), [v for v, _ in bonds], [w for _, w in bonds])

    def recoloured(self, colours: list[int]) -> _Part:
        return _Part(dict(zip(self.colours, colours, strict=True)), self.neighbours)

    def singling_out(self, atom: int) -> _Part:
        return _Part(self.colours | {atom: _SINGLED_OUT}, self.neighbours)


def all_mappings(a: Structure, b: Structure, feature: Feature, monitor: Monitor) -> Choices | None:
    """The isomorphisms from a to b, without regard to stereo, or None if there are none."""
    return _mappings(_whole(a), _whole(b), feature, monitor)


def _whole(structure: Structure) -> _Part:
    return _Part(dict(enumerate(structure.atoms)), structure.neighbours())


def _mappings(a: _Part, b: _Part, feature: Feature, monitor: Monitor) -> Choices | None:
    """Refinement pairs off some atoms. All atoms of a cell are bonded alike to those, so the rest falls into pieces."""
    monitor.poll()
    pairing = compare(a.encoded(), b.encoded(), monitor)
    if not pairing.is_balanced:
        return None
    cells_a, cells_b = pairing.cells()
    if pairing.find_isomorphism() is None:
        return None
    a = a.recoloured(cells_a.tolist())
    b = b.recoloured(cells_b.tolist())
    settled = {cell for cell, size in Counter(a.colours.values()).items() if size == 1}
    partner = {cell: atom for atom, cell in b.colours.items()}
    pairs = [(atom, partner[cell]) for atom, cell in a.colours.items() if cell in settled]
    pieces_b = _open_pieces(b, settled)
    tables = []
    for colours, ours in _open_pieces(a, settled).items():
        theirs = pieces_b[colours]
        if len(ours) == 1:
            tables.append([_branches(ours[0], theirs[0], feature, monitor)])
        else:
            tables.append([[_mappings(mine, other, feature, monitor) for other in theirs] for mine in ours])
    return Choices(pairs, tables, feature(pairs))


def _branches(a: _Part, b: _Part, feature: Feature, monitor: Monitor) -> list[Choices | None]:
    """The mappings for each partner of one atom, which is taken from the largest cell."""
    ((largest, _),) = Counter(a.colours.values()).most_common(1)
    atom = next(v for v, cell in a.colours.items() if cell == largest)
    partners = [w for w, cell in b.colours.items() if cell == largest]
    return [_mappings(a.singling_out(atom), b.singling_out(partner), feature, monitor) for partner in partners]


def _open_pieces(part: _Part, settled: set[int]) -> dict[tuple[int, ...], list[_Part]]:
    """The components of the atoms outside the settled cells, grouped by their colours."""
    waiting = {atom for atom, cell in part.colours.items() if cell not in settled}
    groups = defaultdict(list)
    while waiting:
        piece = [waiting.pop()]
        for atom in piece:
            reached = waiting.intersection(part.neighbours[atom])
            waiting -= reached
            piece += reached
        colours = {atom: part.colours[atom] for atom in piece}
        groups[tuple(sorted(colours.values()))].append(_Part(colours, part.neighbours))
    return groups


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
