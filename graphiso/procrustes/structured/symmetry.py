"""Symmetries of a small square matrix, for pruning a search. Missing some costs time, never truth."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_MAX_AUTOMORPHISMS = 4000  # enough for the cube of dimension 5
_MAX_STEPS = 20_000  # of the search for them: a tenth of a second


class Symmetry(NamedTuple):
    twins: NDArray[np.intp]
    """A number for each member. Two that share it can change places while all others stay."""
    automorphisms: NDArray[np.intp]
    """One a row. They keep twins in their order, and the identity is among them."""

    def restricted(self, members: NDArray[np.intp]) -> Symmetry:
        """What is left when all but these members are held in place, numbered by position in `members`."""
        position = np.full(len(self.twins), -1)
        position[members] = np.arange(len(members))
        held = np.flatnonzero(position < 0)
        kept = self.automorphisms[(self.automorphisms[:, held] == held).all(axis=1)]
        return Symmetry(self.twins[members], position[kept[:, members]])

    def orbits(self) -> NDArray[np.bool_]:
        """[i, j]: some known symmetry takes i to j."""
        n = len(self.twins)
        reached = np.zeros((n, n), bool)
        reached[np.arange(n), self.automorphisms] = True
        return reached @ np.equal.outer(self.twins, self.twins)


def symmetry_of(colours: NDArray[np.intp]) -> Symmetry:
    """Permutations p with colours[p[i], p[j]] == colours[i, j]."""
    twins = _twins(colours)
    return Symmetry(twins, np.array(list(islice(_automorphisms(colours, twins), _MAX_AUTOMORPHISMS))))


def _twins(colours: NDArray[np.intp]) -> NDArray[np.intp]:
    n = len(colours)
    twins = np.arange(n)
    for j in range(n):
        for i in np.unique(twins[:j]):
            swap = np.arange(n)
            swap[[i, j]] = j, i
            if np.array_equal(colours[j, swap], colours[i]) and np.array_equal(colours[swap, j], colours[:, i]):
                twins[j] = i
                break
    return twins


def _automorphisms(colours: NDArray[np.intp], twins: NDArray[np.intp]) -> Iterator[list[int]]:
    """Backtracking over the images of 0, 1, and so on. The identity comes first."""
    n = len(colours)
    ranks = np.tril(np.equal.outer(twins, twins)).sum(axis=1)
    profiles = np.c_[ranks, colours.diagonal(), np.sort(colours), np.sort(colours.T)]
    both_ways = colours * (colours.max() + 1) + colours.T
    both_ways = 2 * both_ways + np.equal.outer(twins, twins)
    np.fill_diagonal(both_ways, -1)  # so that no image is taken twice
    stack = [(list[int](), (profiles[:, None] == profiles).all(axis=2))]
    for _ in range(_MAX_STEPS):
        if not stack:
            return
        images, candidates = stack.pop()
        i = len(images)
        if i == n:
            yield images
            continue
        for image in np.flatnonzero(candidates[i])[::-1].tolist():
            stack.append(([*images, image], candidates & np.equal.outer(both_ways[i], both_ways[image])))
