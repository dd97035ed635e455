"""A graph's automorphism group, as a base and strong generators."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.search._clock import Clock
from graphiso.search._group import Group as _Group
from graphiso.search.encoding import Encoding


class Group(NamedTuple):
    """Level k is the subgroup that fixes the first k vertices of `base`. Generators are known by their numbers."""

    base: list[int]
    levels: list[int]
    """For each generator, the deepest level that holds it. A level's generators generate it."""
    orbit_lengths: list[int]
    """For each level, the length of its base vertex's orbit. Their product is the group's order."""
    orbit_names: list[int]
    """For each vertex, a number that it shares with just the vertices of its orbit."""
    moves: Callable[[int], dict[int, int]]
    """The image of each vertex that a generator moves."""
    cycles: Callable[[int], list[list[int]]]
    """A generator in cycle notation."""


def group_of(encoding: Encoding, monitor: Monitor | None = None) -> Group:
    group = _Group(encoding.graph, Clock(monitor))
    levels, orbit_lengths, orbit_names = group.chain()
    generators = group.generators
    return Group(group.base.tolist(), levels, orbit_lengths, orbit_names, generators.moves, generators.cycles)
