"""Enhanced stereo. Marks in groups stand for several stereoisomers, and it is the set of those that counts."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from graphiso._base import Monitor
from graphiso.chemistry.cages import with_telling_marks
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.idle_marks import has_ties
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.structure import Member, Structure

_MAX_GROUPS = 8  # whose 256 stereoisomers are all listed


def with_settled_groups(structure: Structure, monitor: Monitor) -> Structure:
    """Without idle marks, and with groups in a form that depends only on the stereoisomers that they stand for.

    On a skeleton without symmetry, the groups as written are such a form. With symmetry, unlike groups can give the
    same stereoisomers, so these are spelled out.
    """
    groups = sorted({parity.group for parity in structure.parities} - {0})
    if not groups:
        return with_telling_marks(structure, monitor)
    if len(groups) > _MAX_GROUPS or not has_ties(structure):
        structure = _with_marks_of(structure, [_member(structure, set(), monitor)])
        if has_ties(structure):
            return structure.noting(f"has over {_MAX_GROUPS} stereo groups, so they are compared as they are written")
        return structure
    alternatives: dict[frozenset[bytes], tuple[Member, ...]] = {}
    listed = []
    for chosen in _subsets([group for group in groups if group < 0]):
        members = [_member(structure, chosen | present, monitor) for present in _subsets([g for g in groups if g > 0])]
        distinct = {Encoder(replace(structure, parities=member)).form(monitor): member for member in reversed(members)}
        alternatives.setdefault(frozenset(distinct), tuple(distinct.values()))
        listed += members
    mixture = tuple(alternatives.values())
    if len(mixture) == 1 and len(mixture[0]) == 1:  # a meso form
        return replace(structure, parities=mixture[0][0])
    structure = _with_marks_of(structure, listed)
    return replace(structure, mixture=mixture) if has_ties(structure) else structure


def as_one_group(parities: list[Parity], *, racemic: bool) -> list[Parity]:
    """With all chiral marks that are in no group put into a new one."""
    group = 1 + max((abs(parity.group) for parity in parities), default=0)
    return [p if p.group or p.is_flat else p._replace(group=group if racemic else -group) for p in parities]


def _subsets(groups: list[int]) -> list[set[int]]:
    return [set(choice) - {0} for choice in product(*[(0, group) for group in groups])]


def _member(structure: Structure, flipped: set[int], monitor: Monitor) -> Member:
    monitor.poll()
    parities = tuple((p.flipped() if p.group in flipped else p)._replace(group=0) for p in structure.parities)
    return with_telling_marks(replace(structure, parities=parities), monitor).parities


def _with_marks_of(structure: Structure, members: list[Member]) -> Structure:
    telling = {parity.atoms for member in members for parity in member}
    return replace(structure, parities=tuple(parity for parity in structure.parities if parity.atoms in telling))
